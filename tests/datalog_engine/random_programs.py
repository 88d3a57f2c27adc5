"""Random safe programs with negation, over a small universe."""

from interchange.model.document import FactTable
from interchange.model.formulas import Atom, BuiltinAtom, Equal, Naf
from interchange.model.program import Clause, Goal, Program
from interchange.model.terms import Compound, Iri, Symbol, Var, anonymous_variable
from interchange.model.traversal import variables
from interchange.model.values import from_python
from interchange.ontology.type_system import TypeSystem

EX = "http://example.org/"
WINE, RED, DRY, CLARET = (EX + name for name in ("Wine", "Red", "Dry", "Claret"))
MERLOT, MEDOC, FINO = (Iri(EX + name) for name in ("Merlot", "Medoc", "Fino"))
TYPES = TypeSystem(
    ancestors={
        WINE: frozenset({WINE}),
        RED: frozenset({RED, WINE}),
        DRY: frozenset({DRY, WINE}),
        CLARET: frozenset({CLARET, RED, DRY, WINE}),
    },
    individuals={
        WINE: (MERLOT, MEDOC, FINO),
        RED: (MERLOT, MEDOC),
        DRY: (MEDOC, FINO),
        CLARET: (MEDOC,),
    },
)
NAMES = [Symbol("a"), Symbol("b"), Symbol("c"), Symbol("d")]
UNIVERSES = {
    "names": NAMES,
    "numbers": [from_python(number) for number in range(4)],
    "structures": [*NAMES[:2], *(Compound(Symbol("f"), (each,)) for each in NAMES[:2])],
    "individuals": [MERLOT, MEDOC, FINO, NAMES[0]],
    "typed constants": [MERLOT, MEDOC, Symbol("rioja", RED), Symbol("house", WINE)],
}
TYPED = ("individuals", "typed constants")


class Generator:
    def __init__(self, random, kind, typing="paper"):
        self.random, self.kind, self.typing = random, kind, typing
        self.universe = UNIVERSES[kind]
        arities = [random.choice([0, 1, 1, 2, 2, 2, 3, 4]) for _ in range(random.randint(2, 5))]
        self.predicates = [(Symbol(f"p{at}"), arity) for at, arity in enumerate(arities)]
        self.negation = random.choice([0, 0.3, 0.6])

    def program(self):
        random, rules = self.random, []
        for name, arity in self.predicates:
            rows = [
                random.choices(self.universe, k=arity) for _ in range(random.randint(0, 3**arity))
            ]
            if rows and arity and random.random() < 0.5:
                rules.append(FactTable(name, tuple(zip(*rows, strict=True))))
            else:
                rules += [Clause(Atom(name, tuple(row))) for row in rows[: random.randint(0, 6)]]
            if self.kind in TYPED and arity and random.random() < 0.3:
                open_fact = (
                    Var("X", random.choice([RED, DRY])),
                    *random.choices(self.universe, k=arity - 1),
                )
                rules.append(Clause(Atom(name, open_fact)))
        for _ in range(random.randint(1, 7)):
            body, bound = self.body()
            name, arity = random.choice(self.predicates)
            rules.append(Clause(Atom(name, tuple(self.term(bound) for _ in range(arity))), body))
        for _ in range(random.randint(1, 4) if self.negation > 0.5 else 0):
            rules.append(self.game_rule())
        if self.kind == "names" and random.random() < 0.5:
            rules += self.linear_recursion()
        return Program(tuple(rules), typing=self.typing)

    def linear_recursion(self):
        """A predicate that only goals call, with the shapes of rule that get factored."""
        random, (x, y, z) = self.random, map(Var, "XYZ")
        edge, reach = (lambda *args, name=name: Atom(Symbol(name), args) for name in ("e", "r"))
        shapes = [
            (edge(x, y), reach(y, z)),
            (reach(x, y), edge(y, z)),
            (reach(x, y), reach(y, z)),
            (edge(y, x), reach(y, z), Naf(edge(y, y))),
            (edge(x, y), reach(y, z), edge(z, y)),
        ]
        facts = [random.choice([edge] * 4 + [reach])(*random.choices(NAMES, k=2)) for _ in range(6)]
        self.predicates = [*self.predicates[:1], (Symbol("r"), 2), (Symbol("r"), 2)]
        return [
            *map(Clause, facts),
            Clause(reach(self.term([x]), y), (edge(x, y),)),
            *(Clause(reach(x, z), body) for body in random.sample(shapes, random.randint(1, 2))),
        ]

    def game_rule(self):
        """Like `win(X) :- move(X, Y), not win(Y)`, which is where undefined answers come from."""
        move = self.atom([Var("X"), Var("Y")], constants=0)
        bound = list(variables(move).values())
        name, arity = self.random.choice(self.predicates)
        head, other = (Atom(name, tuple(self.term(bound) for _ in range(arity))) for _ in range(2))
        return Clause(head, (move, Naf(other)))

    def goal(self):
        body, bound = self.body(longest=self.random.choice([1, 1, 2]), constants=0.4)
        return Goal(tuple(each for each in bound if self.random.random() < 0.9), body)

    def body(self, longest=3, constants=0.15):
        random = self.random
        types = [None] * 5 + [WINE, RED, DRY, CLARET] if self.kind in TYPED else [None]
        pool = [Var(name, random.choice(types)) for name in "XYZ"]
        body = [self.atom(pool, constants) for _ in range(random.randint(1, longest))]
        bound = list(variables(tuple(body)).values())
        if longest > 1 and random.random() < 0.4:
            body.append(self.test(bound))
        if longest > 1 and self.kind == "numbers" and random.random() < 0.5:
            inputs = self.term(bound), self.term(bound)
            bound.append(Var("R"))
            body.append(BuiltinAtom(random.choice(["max", "mod"]), (Var("R"), *inputs)))
            body += [self.atom(bound, constants)] * random.randint(0, 1)
        while longest > 1 and random.random() < self.negation:
            local = anonymous_variable(len(body), random.choice(types))
            body.append(Naf(self.atom([*bound, *bound, local], constants)))
        random.shuffle(body)
        return tuple(body), bound

    def test(self, bound):
        pair = self.term(bound), self.term(bound)
        tests = [Equal(*pair), BuiltinAtom("differ", pair)]
        if self.kind == "numbers":
            tests += [BuiltinAtom("less", pair), BuiltinAtom("not_equal", pair)]
        test = self.random.choice(tests)
        return Naf(test) if self.random.random() < 0.3 else test

    def atom(self, pool, constants):
        name, arity = self.random.choice(self.predicates)
        args = [self.term(pool, constants) for _ in range(arity)]
        if self.kind == "structures" and args and self.random.random() < 0.3:
            args[0] = Compound(Symbol("f"), (args[0],))
        return Atom(name, tuple(args))

    def term(self, pool, constants=0.15):
        use_constant = not pool or self.random.random() < constants
        return self.random.choice(self.universe if use_constant else pool)

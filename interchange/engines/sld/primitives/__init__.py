"""Prova's built-ins, by the name that a `BuiltinAtom` gives."""

from collections.abc import Callable, Mapping

from interchange.engines.sld.extension import Outcome, Primitive
from interchange.engines.sld.primitives import calling, lists, maps, store, text
from interchange.model.namespaces import PRIMITIVE


def _primitives(
    functions: Mapping[str, Callable[..., Outcome]], pure: bool
) -> dict[str, Primitive]:
    def spread(function: Callable[..., Outcome]) -> Primitive:
        return Primitive(lambda context, args: function(context, *args), pure)

    return {PRIMITIVE + name: spread(function) for name, function in functions.items()}


PRIMITIVES = {
    **_primitives({**calling.PURE, **lists.PURE, **maps.PURE, **text.PURE}, pure=True),
    **_primitives({**calling.EFFECTS, **store.EFFECTS, **text.EFFECTS}, pure=False),
}

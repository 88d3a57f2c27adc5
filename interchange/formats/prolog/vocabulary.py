"""The built-ins that the output can have, and the names that SWI-Prolog keeps for itself."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


LIBRARY_PREFIX = "xsd_"
INFIX = {"identical": "==", "differ": "\\=="}
# Each is defined in translators/prolog/library.jinja, under its name with the prefix.
LIBRARY = _words(
    """equal not_equal less less_equal greater greater_equal has_datatype lacks_datatype is_iri
    add subtract multiply divide real_divide integer_divide truncating_divide mod floor_mod
    negate unary_plus abs min max ceiling floor round
    concat string_length compare contains starts_with ends_with substring_before substring_after
    member count first rest is_list empty append concatenate reverse make_list"""
)
BUILTINS = LIBRARY | INFIX.keys()
MAKE_TEXT = _words("concat substring_before substring_after")

OPERATORS = _words(
    """as discontiguous div divmod dynamic initialization is meta_predicate mod module_transparent
    multifile public rdiv rem table tdiv thread_initialization thread_local tnot volatile xor"""
)
# A module may define any other predicate of the system anew. These are those of ISO, those that
# the compiler treats specially, and those that the output calls.
_RESERVED = OPERATORS | _words(
    """abolish acyclic_term arg asserta assertz at_end_of_stream atom atomic bagof call callable
    catch char_code char_conversion clause close compare compound copy_term current_char_conversion
    current_input current_op current_output current_predicate current_prolog_flag fail false
    findall float flush_output functor ground halt integer keysort length nl nonvar number
    number_chars number_codes numbervars once op open phrase predicate_property read read_term
    repeat retract retractall set_input set_output set_prolog_flag set_stream_position setof sort
    stream_property sub_atom subsumes_term term_variables throw true unify_with_occurs_check var
    with_mutex write write_canonical write_term writeq atom_chars atom_codes atom_concat atom_length
    end_of_file term_expansion goal_expansion attr_unify_hook string rational is_list attvar blob
    main forall format call_delays msort between sub_string string_length atom_string
    saturate follows trie_new trie_insert trie_destroy atomics_to_string
    undefined start_tabling start_subsumptive_tabling start_moded_tabling"""
)
_RESERVED_FAMILIES = re.compile(
    rf"{LIBRARY_PREFIX}.*|(get|put|peek)_(byte|char|code)|(thread|mutex|message_queue)_.*"
)


def is_reserved(predicate: str) -> bool:
    return predicate in _RESERVED or bool(_RESERVED_FAMILIES.fullmatch(predicate))

"""The passes, in order. Execution and translation share them.

A step runs only where the document has a construct that the target lacks, so what a target
declares is all that decides how a rule base is encoded for it.
"""

from interchange.pipeline.runner import after_stage, lower, prepare
from interchange.pipeline.steps import ENCODABLE
from interchange.pipeline.targets import ENGINES, Target

__all__ = ["ENCODABLE", "ENGINES", "Target", "after_stage", "lower", "prepare"]

"""The flooding schedule in words."""

from typing import Any, ClassVar

from ldpcgen.design import Design

_FIRST = (
    "the channel messages of its bits as they are",
    "from each bit the message of a sum that has only the channel message's worth, by the first "
    "iteration's tables",
)


class Flooding:
    variable_facts: ClassVar[dict[str, str]] = {}

    def facts(self, design: Design) -> dict[str, Any]:
        return {
            "rule": "An iteration runs all checks, and then all variables. In the first, each "
            f"check hears {_FIRST[design.kind.own_channel]}; later it hears what the variables "
            "sent in the iteration before."
        }

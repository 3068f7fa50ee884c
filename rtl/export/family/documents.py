"""The files that describe a family's core."""

from ldpcgen.design.support.records import record_text
from ldpcgen.rtl.decoders.layered.programmable.top import SwitchingDecoder

from .facts import FACTS_FORMAT_VERSION, family_facts
from .header import c_header
from .sheet import family_sheet


def family_documents(core: SwitchingDecoder, top: str) -> dict[str, str]:
    facts = family_facts(core, top)
    return {
        f"{top}.md": family_sheet(facts),
        f"{top}.json": record_text("family-decoder", FACTS_FORMAT_VERSION, facts),
        f"{top}.h": c_header(facts),
    }

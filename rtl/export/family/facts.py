"""All that a driver or a model of a family's core needs: the content of `TOP.json`."""

from typing import Any

from ldpcgen.design.channels import channel_for
from ldpcgen.design.families.shared_tables import Profile
from ldpcgen.design.families.sharing import unsent_columns
from ldpcgen.design.record.kinds import NodeKind
from ldpcgen.design.support.seams import implementation
from ldpcgen.rtl.decoders.layered.programmable.top import SwitchingDecoder
from ldpcgen.rtl.decoders.parallel import nodes

from ..facts import STOPPING, TIES, plain_text, port_facts
from ..schedules.layered import INTERLEAVED, layered_rule

FACTS_FORMAT_VERSION = 1


def family_facts(core: SwitchingDecoder, name: str) -> dict[str, Any]:
    family, arithmetic, quantizer = core.family, core.family.arithmetic, core.llr_quantizer
    shared, stairs = family.shared, {"step": "q", "k": "k", "first": "k / Z"}
    profiles: list[dict[str, Any]] = []
    places: dict[str, range] = {}
    for prototype in family.prototypes:
        own = range(len(profiles), len(profiles) + len(prototype.profiles))
        places |= dict.fromkeys(prototype.codes, own)
        profiles += [
            _profile(core, prototype.name_of(prototype.codes[0], each), each)
            for each in prototype.profiles
        ]
    return {
        "top": name,
        "family": plain_text(family.name),
        "design": family.label,
        "fingerprint": family.fingerprint,
        "architecture": core.label,
        "ports": port_facts(core),
        "stream": {
            "lanes": core.lanes,
            "input_bits": core.input_bits,
            "output_bits": core.output_bits,
            # The lowest bit of each field, and its width.
            "setting": core.config.positions(),
            "tuser": {
                key: place for key, place in core.status.positions().items() if key != "reserved"
            },
        },
        "llr_input": quantizer
        and {"counts_a_step": quantizer.scale, "thresholds": quantizer.thresholds},
        "channel_message": {
            "bits": arithmetic.channel_bits,
            "levels": arithmetic.channel_levels,
            "zero_is_erasure": not shared.channel[0],
            "thresholds_in_steps": shared.channel_thresholds,
        },
        "message": {"bits": arithmetic.bits, "levels": arithmetic.levels},
        "schedule": {
            "name": family.schedule,
            "rule": layered_rule(arithmetic.posterior_bits, "of the profile's `layer_order`", "Z"),
            "interleaving_rule": INTERLEAVED.format(**stairs).strip(),
            "posterior_bits": arithmetic.posterior_bits,
        },
        "stopping": {"most_iterations": family.iterations, "rule": STOPPING},
        "ties": {"rule": f"{TIES} The ties of the odd block columns are negative."},
        "check_node": {"arithmetic": _words(arithmetic.kind.check), "offset": shared.offset},
        "variable_node": {
            "channel": shared.channel,
            "lone_channel": shared.lone_channel,
            "tables": shared.tables,
            "thresholds": shared.quantizer.boundaries(arithmetic.levels),
        },
        "profiles": profiles,
        "codes": [_code(core, code, list(places[code])) for code in family.codes],
    }


def _words(kind: NodeKind) -> str:
    return " ".join(implementation(nodes.__name__, kind.rule).arithmetic.split())


def _profile(core: SwitchingDecoder, member: str, profile: Profile) -> dict[str, Any]:
    plan, code, timing = core.roms.plans[member], core.family.code(member), core.timing(member)
    punctured, shortened = unsent_columns(code)
    scale = (core.llr_quantizer.scale if core.llr_quantizer else 1) / profile.step
    return {
        "rows": profile.rows,
        "columns": len(code.blocks.bits),
        "first_input_column": plan.inputs.start,
        "input_columns": len(plan.inputs),
        "first_output_column": plan.outputs.start,
        "output_columns": len(plan.outputs),
        "punctured_columns": punctured,
        "shortened_columns": shortened,
        "quality_db": profile.design_ebn0,
        "gain": round(channel_for(code).gain(profile.design_ebn0) * scale, 4),
        "llr_scale": round(scale, 6),
        "visits": plan.passes.entries,
        "waits": plan.passes.stalls,
        "overhead": timing.overhead,
        "layer_order": profile.layer_order or list(range(profile.rows)),
        "row_tables": profile.row_tables,
    }


def _code(core: SwitchingDecoder, name: str, profiles: list[int]) -> dict[str, Any]:
    """With all its rows."""
    plan, timing, most = core.roms.plans[name], core.timing(name), core.family.iterations
    return {
        "name": name,
        "setting": plan.config,
        "n": plan.code.n,
        "k": core.information_bits(name),
        "lifting": plan.size.lifting,
        "interleaving": plan.code.blocks.step,
        "folds": plan.size.folds,
        "column_beats": plan.size.beats,
        "input_beats": len(plan.inputs) * plan.size.beats,
        "output_beats": len(plan.outputs) * plan.size.beats,
        "timing": vars(timing) | {"latency": timing.latency(most), "period": timing.period(most)},
        "profiles": profiles,
        "circulants": [
            [number for each in row for number in each] for row in plan.code.blocks.rows
        ],
    }

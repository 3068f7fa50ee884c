"""The two ends of a family's core: from its ports to its RAMs, and how long they take."""

from typing import Any

from ldpcgen.rtl.circuit.netlist import Net, Netlist
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from ..parity_addresses import RowWalk
from ..parity_interleaver import Frames, ToBlockOrder, ToStandardOrder
from .code_roms import Plan, Programs
from .frame_config import STATUS
from .loader import SettingLoader
from .unloader import SettingUnloader

# The clocks that a frame spends in the loader's and the unloader's control.
_LOADING, _UNLOADING = READ_CLOCKS + 5, 1


def _frames(programs: Programs, bits: int) -> Frames:
    sizes, plans = programs.sizes, programs.plans.values()
    # A code that is not interleaved has 0 beats of information, which the count must never reach.
    beats = max(plan.inputs.stop * plan.size.beats for plan in plans)
    step = max(plan.code.blocks.step for plan in plans)
    return Frames(sizes.lanes, bits, sizes.interleaved, step, beats)


def _shape(programs: Programs, adapter: Any, job: Net, beats: str) -> dict[str, Net]:
    ports = {"step": "step", "information_beats": beats}
    return {p: programs.job.net(job, field, len(getattr(adapter, p))) for p, field in ports.items()}


def _walk_clocks(programs: Programs, plan: Plan) -> int:
    return sum(RowWalk.clocks(programs.sizes.lanes, plan.size.lifting, plan.code.blocks.step))


class InputEnd:
    def __init__(self, programs: Programs, bits: int, iterations: int) -> None:
        self._programs, self._loader = programs, SettingLoader(programs, bits, iterations)
        self._adapter = (
            ToBlockOrder(_frames(programs, bits)) if programs.sizes.interleaved else None
        )

    def clocks(self, plan: Plan) -> tuple[int, int]:
        """For a frame, and from its last beat to its decoding."""
        size, step, pause = plan.size, plan.code.blocks.step, plan.size.folds - 1
        loading, arrival = len(plan.inputs) * (size.beats + pause) + _LOADING, size.folds + 2
        if self._adapter and step > 1:
            loading += _walk_clocks(self._programs, plan) + self._adapter.idle_clocks - pause
            arrival += self._adapter.idle_clocks + step * (size.beats + pause) - pause
        return loading, arrival

    def connect(self, wires: Netlist, stream: dict[str, Net], **given: Net) -> dict[str, Any]:
        """`stream` has the flags and the `data`. Returns the loader's outputs."""
        job = wires.wire("loaded_job", len(self._programs.job))
        if self._adapter:
            outer = {f"given_{name}": net for name, net in stream.items()}
            outer |= _shape(self._programs, self._adapter, job, "input_beats")
            ready = wires.wire("loader_ready", 1)
            inner = self._adapter.added_to(wires, "input_order", **outer, ready=ready)
            stream = {name: inner[name] for name in ("valid", "last", "data")} | {"ready": ready}
        return wires.add("loader", self._loader, **stream, **given, job=job)


class OutputEnd:
    def __init__(self, programs: Programs, bits: int, data_bits: int) -> None:
        self._programs, self._adapter, plans = programs, None, programs.plans.values()
        if any(p.code.blocks.step > 1 and p.outputs.stop > p.information_columns for p in plans):
            self._adapter = ToStandardOrder(_frames(programs, bits), len(STATUS), data_bits)
            data_bits = programs.sizes.lanes * bits
        self._unloader = SettingUnloader(programs, data_bits, bits)

    def clocks(self, plan: Plan) -> tuple[int, int]:
        """For a frame, and from the end of its decoding to its first beat."""
        size = plan.size
        unloading = len(plan.outputs) * (size.beats + size.folds + READ_CLOCKS) + _UNLOADING
        if self._adapter and plan.code.blocks.step > 1:
            unloading += _walk_clocks(self._programs, plan) + self._adapter.idle_clocks
        return unloading, size.folds + READ_CLOCKS

    def connect(self, wires: Netlist, stream: dict[str, Net], **given: Net) -> dict[str, Any]:
        """`stream` has the flags, the `data` and the `user`. Returns the unloader's outputs."""
        job = wires.wire("sent_job", len(self._programs.job))
        given |= {f"port_{name}": stream[name] for name in ("valid", "ready", "last")}
        if self._adapter:
            inner = {
                name: wires.wire(f"unloader_{name}", len(getattr(self._unloader, name)))
                for name in stream
            }
            stream |= {f"given_{name}": net for name, net in inner.items()}
            stream |= _shape(self._programs, self._adapter, job, "output_beats")
            self._adapter.added_to(wires, "output_order", **stream)
            stream = inner
        return wires.add("unloader", self._unloader, **stream, **given, job=job)

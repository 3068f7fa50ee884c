"""The project's promises, at full size. Counts are kept until the code that made them changes."""

import csv
import json
import os
import resource
import subprocess
import sys
from pathlib import Path

import architectures
import area
import erasures
import headline
import kept
import layered
import near_sum_product
import paper
import pytest
import recommended
import standards

from ldpcgen import Hardware, estimate_floor, export, place_and_route, simulate, verify
from ldpcgen.paper.published import Variant, error_rates
from ldpcgen.sim.montecarlo.error_rates import required_ebn0
from support import TEN_GBASE_T, code_named, shared_file

pytestmark = pytest.mark.full
CHECKOUT = Path(__file__).parents[2]


def ldpcgen(*arguments, program=(sys.executable, "-m", "ldpcgen")):
    return json.loads(subprocess.check_output([*program, *map(str, arguments), "--json"]))


def test_the_whole_flow_on_10gbase_t():
    result = ldpcgen(
        "run",
        shared_file(TEN_GBASE_T),
        *["--decoder", "min-uniform", "--bits", 3, "--ebn0", 3.8, "--errors", 400],
    )
    assert result["passed"] and result["frames"] == 20 and result["failed_frames"] > 0
    assert 1e6 < result["decoder"]["gate_equivalents"] < 1e7
    assert next(point for point in result["points"] if point["ebn0"] == 3.8)["fer"] <= 0.047
    assert resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss < 8 * 2**20


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_when_installed_elsewhere(source):
    package = f"git+{CHECKOUT.as_uri()}"
    if source == "wheel":
        subprocess.run(["git", "clone", "-q", CHECKOUT, "clone"], check=True)
        subprocess.run([sys.executable, "-m", "build", "--outdir", "dist", "clone"], check=True)
        (package,) = Path("dist").glob("*.whl")
    subprocess.run([sys.executable, "-m", "venv", "env"], check=True)
    subprocess.run(
        ["env/bin/pip", "install", "-q", "-c", CHECKOUT / "constraints.txt", package], check=True
    )
    arguments = "run", "5g-bg2-z2-rows4", "--decoder", "oms", "--bits", 3, "--iterations", 3
    assert ldpcgen(*arguments, program=["env/bin/ldpcgen"])["passed"]


def test_the_papers_curves():
    distances = paper.measure(code_named("MACKAY_4000_8000.alist")).distances
    for rate, count, most in (("fer", 11 * 4, 0.02), ("ber", 12 * 2, 0.03)):
        gaps = [each.distance_db for each in distances if each.rate == rate]
        assert len(gaps) == count and max(gaps) <= most


@pytest.mark.parametrize(("schedule", "table"), [("flooding", "bp"), ("layered", "layered")])
def test_bp_agrees_with_aff3cts_published_rates(schedule, table):
    rows = list(csv.DictReader(shared_file(f"{table}_reference.csv").read_text().splitlines()))
    rows = [row for row in rows if row.get("channel", "awgn") == "awgn"]
    least, disagreeing = {"flooding": 7e-5, "layered": 0}[schedule], []
    for row in (rows := [row for row in rows if float(row["fer"]) > least]):
        options = {"schedule": schedule, "iterations": int(row["iterations"])}
        each = kept.candidate(code_named(row["file"]), "bp", **options)
        ebn0 = float(row.get("ebn0_db") or row["ebn0_or_crossover"])
        (ours,) = simulate(each.design, ebn0, errors=40, results=each.results)
        counts = {key: int(row[key]) for key in ("frames", "frame_errors")}
        low, high = ours.model_copy(update=counts).fer_interval
        if ours.fer_interval[0] > high or low > ours.fer_interval[1]:
            disagreeing.append((*row.values(), ours.fer))
    assert len(rows) > 10 and not disagreeing


def test_tuned_three_bits_match_the_papers_four_bit_min_sum():
    published = dict(error_rates("fer")[Variant("oms", 4)])
    for point in area.tuned_three_bits(code_named("802.3an")):
        assert point.fer_interval[0] <= published[point.ebn0]


def test_two_and_three_bits_against_the_best_four_bit_min_sum():
    results = headline.measure(code_named("802.3an"))
    for name, most_losses, most_gates in (
        ("2-bit, memory", {1e-3: 0.05, 1e-6: 0.1}, 0.58),
        ("2-bit, late phase", {1e-12: 0.12}, 0.58),
        ("3-bit, late phase", dict.fromkeys(headline.RATES, 0.04), 0.88),
    ):
        for fer, most_loss in most_losses.items():
            loss, gates = headline.against_baseline(results, name, fer)
            assert loss <= most_loss and gates <= most_gates
    two, baseline = results["2-bit, memory"], results[headline.baseline(results, 1e-3)]
    assert two.area["depth"] <= baseline.area["depth"]
    assert verify(two.design).passed and verify(baseline.design).passed


def test_a_late_phase_takes_two_bits_below_the_floor_of_min_sum():
    results = headline.measure(code_named("802.3an"))
    design = results["2-bit, late phase"].design
    (point,) = estimate_floor(design, 5.4, failures="floor.npz")
    assert point.converged and point.fer_interval[1] <= 4e-11
    design.save("d.json")
    assert ldpcgen("verify", "d.json", "--replay", "floor.npz")["passed"]


@pytest.mark.parametrize("name", recommended.CODES)
def test_the_recommended_design_is_as_good_and_smaller(name):
    ours, baseline = recommended.measure(code_named(name))
    assert ours.ebn0 <= baseline.ebn0 + 0.05 and ours.size < baseline.size


def test_run_time_erasures_lose_less_than_twice_the_frames_of_puncturing():
    punctured, erased = erasures.measure()
    assert 0 < erased < 2 * punctured


@pytest.mark.parametrize("name", [*standards.CODES, "AR4JA_4096_8192.qc"])
def test_irregular_codes(name):
    needed = standards.measure(code_named(name))
    assert (
        min(ebn0 for label, ebn0 in needed.items() if label.startswith("4-bit"))
        <= needed["`bp`"] + 0.2
    )
    assert needed["4-bit min-uniform, tuned"] < needed["4-bit oms, tuned"]


def test_dvb_s2_designs_and_simulates_in_little_memory():
    ldpcgen(
        "design",
        shared_file("DVB-S2_64800x32400.alist"),
        *["--decoder", "min-uniform", "--bits", 4, "--iterations", 40, "-o", "d.json"],
    )
    measure = (
        "import resource, ldpcgen; p = ldpcgen.simulate(ldpcgen.load_design('d.json'), [0.7, "
        "1.3], max_frames=256, jobs=1)"
    )
    measure += "; print(p[0].fer, p[1].frame_errors, resource.getrusage(0).ru_maxrss)"
    fer, errors, kilobytes = map(
        float, subprocess.check_output([sys.executable, "-c", measure]).split()
    )
    assert fer > 0.9 and errors < 5 and kilobytes < 2**20


@pytest.mark.parametrize(
    ("name", "least_mbps"), [(architectures.WIFI, 100), (architectures.NR, 10)]
)
def test_folded_decoders_reach_100_mhz(name, least_mbps):
    placed = place_and_route(architectures.three_bit(name), architectures.FOLDED)
    assert placed.fits and placed.fmax_mhz >= 100 and placed.throughput_mbps >= least_mbps


def test_folded_throughput_per_lut():
    small, *baselines = architectures.folded_rows()
    assert 1000 * small.bits_per_clock / small.size >= 0.13
    assert all(small.size < baseline.size for baseline in baselines)
    assert verify(small.design, architectures.FOLDED).passed


def test_unrolled_10gbase_t():
    rows = architectures.unrolled_rows(code_named("802.3an"))
    assert [row.bits_per_clock for row in rows] == [1723] * 3
    assert min(rows, key=lambda row: row.size) is rows[0]
    for row in rows:
        assert len(export(row.design, row.name, Hardware(arch="unrolled")).files) > 5


@pytest.mark.parametrize(
    ("code", "iterations", "ebn0", "most"),
    [(layered.WIFI, 5, 4.17, 1e-3), (layered.WIFI, 10, 3.95, 1e-3), (layered.NR1, 10, 1.78, 1e-2)],
)
def test_layered_error_rates(code, iterations, ebn0, most):
    each = layered.three_bit(code, iterations)
    # The 5G rate is only 3% below its bound, so it takes many errors to tell.
    (point,) = simulate(each.design, ebn0, errors=60_000, results=each.results)
    assert point.fer_interval[1] <= most


def test_layered_throughput_per_lut():
    small, _, five_bits, _ = layered.wifi_rows()
    assert small.throughput_for_area >= 0.4 and small.size <= 0.8 * five_bits.size
    assert small.summary()["flip_flops"] < small.size
    checked = verify(small.design)
    assert checked.passed and checked.timing[-1]["iterations"] == 5
    assert small.design.code.k / checked.timing[-1]["period"] == small.bits_per_clock


@pytest.mark.parametrize(
    ("code", "iterations", "least_mbps"), [(layered.WIFI, 5, 350), (layered.NR2, 5, 55)]
)
def test_layered_decoders_on_an_ecp5(code, iterations, least_mbps):
    placed = place_and_route(layered.three_bit(code, iterations).design)
    assert placed.fits and placed.throughput_mbps >= least_mbps
    assert code != layered.WIFI or placed.fmax_mhz >= 110


def test_five_layered_iterations_do_as_well_as_ten_of_flooding_on_5g():
    (_, ours), (_, flooding) = layered.nr_curves()
    assert all(required_ebn0(ours, fer) <= required_ebn0(flooding, fer) for fer in (1e-2, 1e-3))


def test_the_recommended_layered_design_has_no_early_floor():
    found = near_sum_product.targets()
    waterfall, floor, _ = found["5g-bg1-z64-rows24"]
    assert waterfall <= 1.5e-3 and floor <= 2e-5
    waterfall, floor, luts = found["802.11n-1944-r56"]
    assert waterfall <= 3.5e-4 and floor <= 1.2e-5 and luts <= 9100


@pytest.mark.parametrize("name", near_sum_product.CODES.split())
def test_the_recommended_layered_design_is_near_sum_product(name):
    assert max(near_sum_product.losses(f"{name}:10", f"{name}:25", f"{name}:50")) <= 0.3


def test_each_long_code_meets_dvb_s2():
    margins = near_sum_product.dvb(shared_file("dvb_s2_requirements.csv", "standards"))
    assert len(margins) == 11 and None not in margins.values()
    assert margins["1/4"] == margins["1/2"] == 0


@pytest.mark.xfail(strict=True, raises=AssertionError, reason="it needs 0.1 dB more; see the docs")
def test_rate_9_10_meets_dvb_s2_without_a_margin():
    table = shared_file("dvb_s2_requirements.csv", "standards")
    assert near_sum_product.dvb(table, "alone", "9/10") == {"9/10": 0}


def test_one_core_meets_dvb_s2():
    margins = near_sum_product.dvb(shared_file("dvb_s2_requirements.csv", "standards"), "family")
    assert len(margins) == 11 and None not in margins.values()


@pytest.mark.parametrize(("name", "k"), [("dvb-s2-64800-r12", 32400), ("ccsds-c2", 7156)])
def test_a_long_standard_code_goes_from_its_name_to_verified_verilog_and_area(name, k):
    def step(*arguments):
        """The peak memory is that of the largest process, the compiler and Yosys included."""
        command = [sys.executable, "-m", "ldpcgen", *arguments, "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            output = json.load(process.stdout)
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0 and usage.ru_maxrss < 4 * 10**6
        return output

    step("design", name, "--schedule", "layered", "-o", "d.json")
    step("verilog", "d.json", "-o", "rtl")
    assert json.loads(Path("rtl/ldpc_decoder.json").read_text())["code"]["k"] == k
    checked = step("verify", "d.json")
    assert checked["passed"] and 0 < checked["failed_frames"] < checked["frames"] == 20
    area = step("synth", "d.json")
    assert area["decoder"]["flip_flops"] > area["ram_bits"] > 10 * k

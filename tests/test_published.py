"""Figures from papers, and from other programs given the same inputs."""

import math

import numpy as np
import plain
import pytest
from helpers import CROAKER, SCENARIOS, run
from pytest import approx

from fishdsl import estimators


@pytest.fixture(scope="module")
def croaker():
    return run(CROAKER)


class TestLeeAndZhang:
    def test_fecundity_and_biomass(self, croaker):
        table_3 = [52635, 144117, 255342, 395399, 507046, 621605]
        assert croaker["stock"]["fecundity"] == approx(table_3, rel=1e-4)
        for dynamics in croaker["dynamics"].values():
            assert dynamics["policies"]["status_quo"]["biomass"][0] == approx(3949.6, rel=1e-4)

    @pytest.mark.parametrize(
        ("name", "survival", "top_row", "steady_f"),
        [
            ("density_independent", 5.43e-5, [0.057, 1.370, 4.440, 8.594, 12.260, 16.888], 0.731),
            ("density_dependent", 5.47e-5, [0.058, 1.379, 4.469, 8.650, 12.341, 16.999], 0.712),
        ],
    )
    def test_matrix_and_equilibrium_f(self, croaker, name, survival, top_row, steady_f):
        dynamics = croaker["dynamics"][name]
        assert dynamics["first_year_survival"] == approx(survival, rel=0.003)
        assert dynamics["matrix"][0] == approx(top_row, rel=0.003, abs=6e-4)
        survivals = np.diag(dynamics["matrix"], -1)
        assert survivals == approx([0.252, 0.125, 0.299, 0.330, 0.324], abs=6e-4)
        assert dynamics["reference_points"]["Fequilibrium"]["f"] == approx(steady_f, abs=0.002)

    def test_levels_of_figure_4(self, croaker):
        policies = croaker["dynamics"]["density_dependent"]["policies"]
        assert policies["published_f35"]["biomass"][-1] == approx(90_000, rel=0.025)
        assert policies["published_f01"]["biomass"][-1] == approx(63_000, rel=0.025)
        assert policies["status_quo"]["biomass"][10] < 1000

    def test_net_reproductive_rate_counts_the_first_age(self, croaker):
        """Σ f L S0 from Table 5a. popbio gives 0.659, as it takes element [1, 1] for survival."""
        daughters = [1053, 25221, 81709, 158160, 225636, 310803]
        alive = np.cumprod([1, 0.252, 0.125, 0.299, 0.330, 0.324])
        rate = 5.43e-5 * alive @ daughters
        dynamics = croaker["dynamics"]["density_independent"]
        assert dynamics["net_reproductive_rate"] == approx(rate, rel=0.003)
        assert dynamics["generation_time"] == approx(math.log(rate) / math.log(0.8672), rel=0.003)

    def test_points_per_recruit_against_flbrp(self, croaker):
        flbrp = {"F35%": 0.3218561, "F40%": 0.2776356, "F0.1": 0.3664088}
        points = {name: croaker["reference_points"][name]["f"] for name in flbrp}
        assert points == approx(flbrp, rel=1e-5)

    def test_fmax_is_the_first_peak(self, croaker):
        """The peak is flat: FLBRP stops at 0.6432, where the yield is a trace lower."""
        stock = croaker["stock"] | {"ages": {"first": 1, "last": 6, "plus_group": False}}
        model, fmax = plain.Model(stock), croaker["reference_points"]["Fmax"]["f"]
        assert fmax == approx(plain.maximise(model.ypr, 0, 1), rel=1e-6)
        assert model.ypr(fmax) > model.ypr(0.6432493)

    def test_matrix_analysis_against_popbio(self, croaker):
        dynamics = croaker["dynamics"]["density_independent"]
        stable = [0.7386421, 0.2142833, 0.03084778, 0.01065265, 0.004056352, 0.001517769]
        value = [1, 3.219394, 11.37292, 18.08993, 21.45054, 19.49789]
        elasticity = [0.0233547, 0.1623222, 0.07570639, 0.05060444, 0.02749041, 0.01416867]
        assert dynamics["stable_ages"] == approx(stable, rel=1e-5)
        assert dynamics["reproductive_value"] == approx(value, rel=1e-5)
        assert dynamics["elasticity"][0] == approx(elasticity, rel=1e-5)
        assert dynamics["reference_points"]["Fcrash"]["f"] == approx(0.7320074, rel=1e-5)
        assert dynamics["policies"]["half_effort"]["biomass"][30] == approx(1729501, rel=1e-5)


GROUNDFISH = """
fishdsl: 1
units: {length: cm, weight: kg, numbers: thousands}
stock:
  ages: {first: 1, last: 12, plus_group: true}
  growth: {model: von_bertalanffy, linf: 85, k: 0.18, t0: -0.4}
  weight: {model: power, a: 9e-6, b: 3.03}
  maturity: {model: logistic, age50: 4, age95: 6}
  natural_mortality: 0.22
  selectivity: {model: logistic, length50: 38, length95: 50}
  fbar_ages: {first: 4, last: 8}
  spawning_time: 0.25
  current_f: 0.55
  initial: {year: 2025, numbers: [21000, 15500, 14800, 6900, 3100, 1650, 700, 310, 150, 66, 31, 27]}
dynamics: {d: {model: beverton_holt, steepness: 0.75, r0: 30000}}
policies:
  quota: {catch: 9000}
  stable: {rule: ices, f: Fmsy, trigger: 60000, max_catch_change: 0.2}
"""


def test_a_groundfish_against_flbrp_and_flasher():
    dynamics = run(GROUNDFISH)["dynamics"]["d"]
    msy, policies = dynamics["reference_points"]["Fmsy"], dynamics["policies"]
    assert [msy["f"], msy["ssb"], msy["catch"]] == approx([0.1856099, 53618.04, 11037.1], rel=1e-5)
    assert dynamics["reference_points"]["Fcrash"]["f"] == approx(0.6764349, rel=1e-5)
    assert dynamics["ssb0"] == approx(180691.8, rel=1e-5)
    assert policies["quota"]["f"][7:11] == approx([0.8356836, 1.106624, 1.910201, 4], rel=1e-5)
    assert policies["quota"]["catch"][10] == approx(6641.116, rel=1e-5)
    assert policies["stable"]["ssb"][::10] == approx([14922.07, 91921.0, 68864.65], rel=1e-5)


def test_quantiles_against_agepro():
    """AGEPRO 4.2's SSB in the last year of benchmarks/quota.yaml."""
    result = run(SCENARIOS.parent / "benchmarks" / "quota.yaml")
    ssb = result["dynamics"]["base"]["policies"]["quota"]["quantiles"]["ssb"]
    last = [ssb[share][-1] for share in ("0.05", "0.5", "0.95")]
    assert last == approx([87506.2, 135137.6, 194648.8], rel=0.015)


class TestShin:
    @pytest.mark.parametrize(
        ("file", "growth", "ages", "z", "interval"),
        [
            (
                "mackerel",
                (38.2496, 0.45024, -0.67988),
                (3.17287, 4.21179),
                0.87909,
                (0.35966, 0.47264),
            ),
            (
                "horse_mackerel",
                (50.04998, 0.12877, -2.07132),
                (2.56498, 3.01468),
                2.22327,
                (0.06897, 0.14974),
            ),
        ],
    )
    def test_growth_and_survival(self, file, growth, ages, z, interval):
        estimates = run(SCENARIOS / f"{file}.yaml")["estimates"]
        assert [estimates["growth"][key] for key in ("linf", "k", "t0")] == approx(growth, rel=1e-4)
        fit = estimates["z_as_published"]
        assert (fit["recruitment_age"], fit["mean_age"]) == approx(ages, rel=5e-4)
        assert fit["z"] == approx(z, rel=5e-4)
        assert fit["survival_interval"] == approx(interval, rel=5e-4)

    def test_checks_of_tables_2_4_and_6(self):
        growth = run(SCENARIOS / "mackerel.yaml")["estimates"]["growth"]
        by_age = growth["by_age"]
        assert [by_age[i]["variance"] for i in (0, 1, 3)] == approx(
            [2.22624, 6.58671, 1.17627], rel=1e-4
        )
        assert by_age[3]["curve_t"] == approx(2.56403, rel=1e-3)
        assert by_age[1]["chi_square"] == approx(20.40633, rel=0.01)
        assert by_age[1]["chi_square_freedom"] == 7
        assert growth["variance_age_correlation"] == approx(-0.51543, rel=1e-3)

    @pytest.mark.parametrize("fit", ["walford", "least_squares"])
    def test_horse_mackerel_over_all_ages_has_no_asymptote(self, fit):
        table = np.loadtxt(
            SCENARIOS / "data/horse_mackerel_length_at_age.csv", delimiter=",", skiprows=1
        )
        with pytest.raises(estimators.EstimationError, match=r"no asymptote.*`ages`"):
            estimators.von_bertalanffy(*table.T, fit=fit)


def test_yamanaka():
    estimates = run(SCENARIOS / "sardine.yaml")["estimates"]
    # The table of section 4, with 225 for its misprinted 135.
    assert estimates["fish_to_age"]["n"] == [
        [25, 100, 400],
        [100, 400, 1600],
        [225, 900, 3600],
        [475, 1900, 7600],
    ]
    lengths = [2, 10, 36, 87, 140, 198, 169, 111, 109, 74]
    key = [0.80, 0.80, 0.93, 0.92, 0.87, 0.81, 0.59, 0.30, 0.06, 0.01]
    assert estimates["from_key"]["proportions"] == approx([np.dot(lengths, key) / 1000])
    mixture = estimates["from_lengths"]
    assert mixture["proportions"][2] == 0
    assert sum(mixture["proportions"]) == approx(1)
    assert any("overlap too much" in warning for warning in mixture["warnings"])


@pytest.mark.parametrize(("longevity", "m"), [(1, 2.5), (3, 0.83), (10, 0.25), (20, 0.13)])
def test_the_textbook_table_of_tanakas_formula(longevity, m):
    assert estimators.natural_mortality(formula="tanaka", longevity=longevity).m == approx(
        m, abs=0.0051
    )


def test_mortality_against_fsa():
    """FSA 0.10 on walleye of ages 2 to 7 from Cedar Bluff reservoir (FSAdata, Ogle)."""
    ages, counts = range(2, 8), [104, 52, 33, 13, 4, 2]
    curve = estimators.catch_curve(ages, counts)
    assert (curve.z, curve.z_se) == approx((0.8109321, 0.05292059), rel=1e-6)
    fit = estimators.chapman_robson(ages, counts, ages=(2, 7))
    assert (fit.survival, fit.z, fit.z_se) == approx((0.4692308, 0.7538037, 0.05567048), rel=1e-6)

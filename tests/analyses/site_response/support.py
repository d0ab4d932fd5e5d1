from damquake.analyses.site_response.schema import SiteResponseSection
from damquake_services.contracts.site_response import ComputeProfileResponseRequest
from damquake_services.local import LocalServices


def layer(**changes):
    usual = {"thickness_m": 20, "vs_m_s": 250, "unit_weight_kn_m3": 18}
    return usual | (changes if "curves" in changes else {"curves": "seed_idriss_sand"} | changes)


def section(*layers, rock=None, water_table_m=None, **changes):
    return {
        "earthquake": {"mag": 6, "rrup_km": 15, "model": {"region": "western"}},
        "profile": {
            "layers": layers or [layer()],
            "half_space": rock or {"vs_m_s": 760},
            "water_table_m": water_table_m,
        },
        "rock_pga_g": [0.001, 0.1, 0.3],
    } | changes


def response(given, imts=("PGA", "SA(0.3)")):
    request = ComputeProfileResponseRequest(SiteResponseSection.model_validate(given), imts)
    return LocalServices(1).spectra.compute_profile_response(request)

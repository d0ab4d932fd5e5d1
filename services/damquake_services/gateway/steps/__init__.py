"""One module for each analysis. It builds requests, calls the services and stores the results.

A module has `check`, for what can be told before any computing, or `run`, or both. It may have
`hand_on`, which gives later steps what they need of its results, whether computed or reused.
"""

STEP_MODULES = {
    "national_model": "damquake_services.gateway.steps.national_model",
    "ground_motion": "damquake_services.gateway.steps.ground_motion",
    "fault_files": "damquake_services.gateway.steps.fault_files",
    "catalogues": "damquake_services.gateway.steps.catalogues",
    "simulation": "damquake_services.gateway.steps.simulation",
    "hazard": "damquake_services.gateway.steps.hazard",
    "site_response": "damquake_services.gateway.steps.site_response",
    "fault_displacement": "damquake_services.gateway.steps.fault_displacement",
    "risk": "damquake_services.gateway.steps.risk",
    "uhs": "damquake_services.gateway.steps.uhs",
    "deaggregation": "damquake_services.gateway.steps.deaggregation",
    "scenario_spectra": "damquake_services.gateway.steps.scenario_spectra",
    "deterministic": "damquake_services.gateway.steps.deterministic",
    "standard_spectra": "damquake_services.gateway.steps.standard_spectra",
    "usgs_comparison": "damquake_services.gateway.steps.usgs_comparison",
    "time_histories": "damquake_services.gateway.steps.time_histories",
    "maps": "damquake_services.gateway.steps.maps",
}
"""By the names of `damquake.study.ANALYSES`. Each is imported only for a study that needs it."""

"""The standard names that the hub offers. An officer may use others for places and benchmarks."""

from hub.accountability.policy import Words

MANPOWER = "Manpower"
"""Where lone arrivals wait. It is a pool and not a crew: nobody in it has a partner."""

RIT, STAGING, REHAB, TRANSIT = "RIT", "Staging", "Rehab", "Transit"
OFF_WORK = (STAGING, REHAB, TRANSIT)

INCIDENT = "incident"
"""The subject of an alert that is about no one member or unit."""

DIVISIONS = (
    *(f"Division {side}" for side in "ABCD"),
    *(f"Division {floor}" for floor in range(1, 5)),
    "Basement Division",
    "Roof Division",
)
GROUPS = tuple(
    f"{function} Group"
    for function in (
        "Fire Attack",
        "Search",
        "Rescue",
        "Ventilation",
        "Water Supply",
        "Exposure",
        "Utilities",
        "Salvage",
        "Medical",
        "Extrication",
        "Hazmat",
        "Decon",
        "Recon",
        "Air Supply",
        "Evacuation",
    )
)

STAFF = {
    "safety": "Safety Officer",
    "liaison": "Liaison Officer",
    "information": "Public Information Officer",
    "accountability": "Accountability Officer",
}
SECTIONS = {
    "operations": "Operations Section Chief",
    "planning": "Planning Section Chief",
    "logistics": "Logistics Section Chief",
    "finance": "Finance Section Chief",
}
POSTS = STAFF | SECTIONS

UNDER_CONTROL = "under_control"
BENCHMARKS = {
    "360": "360 done",
    "water_on_fire": "Water on the fire",
    "primary_search": "Primary search done",
    "secondary_search": "Secondary search done",
    "utilities": "Utilities secured",
    UNDER_CONTROL: "Under control",
    "extrication_start": "Extrication started",
    "extrication_end": "Extrication ended",
}

MAYDAY_CHECKLIST = {
    "acknowledge": "Answer the Mayday, and stay in touch",
    "deploy_rit": "Send the RIT and the nearest crews",
    "emergency_traffic": "Clear the channel; other crews keep to their work",
    "lunar": "Get location, unit, name, air and needs",
    "crew": "Account for the caller's crew",
    "par": "Call a PAR of everyone inside",
    "backfill_rit": "Stand up another RIT",
    "channel": "Consider a second channel for the fire",
    "rescue_plan": "Make a rescue plan",
    "resources": "Call for more crews and an ambulance",
    "withdraw": "Keep unassigned crews out of the rescue area",
}


def standing_places(words: Words) -> dict[str, str]:
    """The places that the rules know, each with the department's word for it."""
    return {RIT: words.rit, STAGING: words.staging, REHAB: words.rehab, TRANSIT: words.transit}


def benchmark_title(name: str) -> str:
    return BENCHMARKS.get(name, name.replace("_", " ").capitalize())

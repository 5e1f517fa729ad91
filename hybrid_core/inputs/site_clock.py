"""What a reader should know about the clock that a study's hours are on."""

from hybrid_core.inputs.record import DAY_S, Record
from hybrid_core.study.resources import Site


def stated_zone_notes(site: Site) -> list[str]:
    """For a study whose stated time zone is not that of the country at its position."""
    zone = None if site.utc_offset_h is None else site.country_zone
    if zone is None or zone.standard_h == site.utc_offset_h:
        return []
    return [
        f"The study's time zone is UTC{site.utc_offset_h:+g}, but standard time at its position "
        f"({zone.name}) is UTC{zone.standard_h:+g}. Loads, price periods and charts follow the "
        "study's. If that is not meant, clear site.utc_offset_h or check the position."
    ]


def file_clock_notes(record: Record, site: Site, hours_matter: bool) -> list[str]:
    """For a load or price file whose stamps state their offset from UTC."""
    stamped_h = record.utc_offset_h
    if stamped_h is None or site.utc_offset_h is not None or (record.step_seconds or 0) >= DAY_S:
        return []
    if site.longitude is None:
        if stamped_h != 0 or not hours_matter:
            return []
        # The file's clock is then the site's, which UTC seldom is.
        return [
            f"{record.name} is stamped in UTC and the study has no position, so the hours of "
            "prices and periods are taken as UTC too. Set site.utc_offset_h."
        ]
    if stamped_h in (0, zone_h := site.zone_h()):
        return []
    return [
        f"{record.name} is stamped UTC{stamped_h:+g}, but standard time at the site is "
        f"UTC{zone_h:+g}, so its hours are moved by {zone_h - stamped_h:+g} h. If the file's "
        f"clock is the site's, set site.utc_offset_h = {stamped_h:g}."
    ]


def period_clock_notes(site: Site) -> list[str]:
    """For a study that prices energy by the hour of the day, and states no time zone."""
    if site.utc_offset_h is not None or site.longitude is None:
        return []
    zone = site.country_zone
    if zone is None:
        return [
            f"The position is in no country, so the hours of the price periods are taken as "
            f"UTC{site.zone_h():+g}, by longitude. Check the position, or set site.utc_offset_h."
        ]
    if zone.summer_h == zone.standard_h:
        return []
    return [
        f"The hours of the price periods are taken as standard time in {zone.name}, "
        f"UTC{zone.standard_h:+g}, all year: in summer the clocks there are "
        f"{zone.summer_h - zone.standard_h:g} h ahead of it. Set site.utc_offset_h to choose."
    ]

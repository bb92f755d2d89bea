"""The entry-control officer's page. It needs only the station, so it works with no hub."""

"""Journals that are carried to the hub as files, from doors that had no link.

hand_in  the officer's command     folder      where a file waits     intake  the hub's side
report   what it changed           backdating  when each entry was
"""

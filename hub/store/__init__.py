"""Two databases: the log, which only the running hub writes, and the department's records.

They are apart so that a long roster import never holds up a tap, and so that the roster, token
and station commands need only the data folder, even when the log is on PostgreSQL.
"""

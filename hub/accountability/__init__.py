"""The rules of accountability, with no I/O and no clock. Times are whole milliseconds.

facts      what the log holds           scene     who is where
fold       how a fact changes a scene   timeline  facts in true order, however they arrive
rules      when an alert holds          alerts    alerts as they were really raised
orders     what an officer may ask      ledger    all of it together: the one way in
"""

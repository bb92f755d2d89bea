"""What a station knows, so that it can go on with no hub.

directory  whose a tag is        clocks  who is inside, and until when
memory     both of those on disk, and kept in step with the hub
"""

-- A stored format, with invented contents. Never edit: later versions must open this.
BEGIN TRANSACTION;
CREATE TABLE journal (id TEXT NOT NULL);
INSERT INTO "journal" VALUES('9d824ac0494c450bb0ccf7cb1643cb95');
CREATE TABLE taps (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    boot TEXT NOT NULL,
    uptime_ms INTEGER NOT NULL,
    wall_ms INTEGER NOT NULL,  -- for a person reading the file; never used to place a tap
    pad TEXT NOT NULL,
    tag TEXT NOT NULL,
    confirmed INTEGER NOT NULL DEFAULT 0
, more TEXT NOT NULL DEFAULT '{}');
INSERT INTO "taps" VALUES(1,'A-1',15010,1797827223871,'in','04AA0000000180',1,'{"low_bytes": null}');
INSERT INTO "taps" VALUES(2,'A-1',15020,1797827223873,'in','04AA0000000280',1,'{"low_bytes": null}');
INSERT INTO "taps" VALUES(3,'A-1',15030,1797827223874,'in','04FF0000000180',1,'{"low_bytes": null}');
INSERT INTO "taps" VALUES(4,'A-1',15030,1797827223875,'','04FF0000000180',1,'{"kind": "declaration", "card": {"name": "Pat Invented", "agency": "Elm FD", "unit": "E1", "interior": true}}');
INSERT INTO "taps" VALUES(5,'A-1',15030,1797827223876,'in','',1,'{"kind": "by_hand", "member": "5", "name": "Eli Tavares", "officer": "Lt Invented"}');
INSERT INTO "taps" VALUES(6,'A-1',138030,1797827223895,'out','',1,'{"kind": "by_hand", "member": "2", "name": "Ben Oduya", "officer": "Lt Invented"}');
INSERT INTO "taps" VALUES(7,'A-1',138030,1797827223896,'','',1,'{"kind": "mayday"}');
INSERT INTO "taps" VALUES(8,'A-1',141030,1797827223912,'','04FF0000000380',0,'{"kind": "enrol", "loan": "invented"}');
INSERT INTO "taps" VALUES(9,'A-1',141040,1797827223913,'in','00006F6C3A',0,'{"low_bytes": 3}');
CREATE INDEX unconfirmed ON taps (seq) WHERE NOT confirmed;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('taps',9);
COMMIT;
PRAGMA user_version = 2;

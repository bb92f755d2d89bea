-- A stored format, with invented contents. Never edit: later versions must open this.
BEGIN TRANSACTION;
CREATE TABLE journal (id TEXT NOT NULL);
INSERT INTO "journal" VALUES('81dd92e8995c4142a33aae93823d11dc');
CREATE TABLE taps (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    boot TEXT NOT NULL,
    uptime_ms INTEGER NOT NULL,
    wall_ms INTEGER NOT NULL,  -- for a person reading the file; never used to place a tap
    pad TEXT NOT NULL,
    tag TEXT NOT NULL,
    confirmed INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "taps" VALUES(1,'boot',1000,1797748081374,'in','04AA0000000180',1);
INSERT INTO "taps" VALUES(2,'boot',2000,1797748081375,'out','04AA0000000180',0);
CREATE INDEX unconfirmed ON taps (seq) WHERE NOT confirmed;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('taps',2);
COMMIT;
PRAGMA user_version = 1;

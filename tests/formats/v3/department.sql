-- A stored format, with invented contents. Never edit: later versions must open this.
BEGIN TRANSACTION;
CREATE TABLE department_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT department_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "department_version" VALUES('2');
CREATE TABLE members (
	id TEXT NOT NULL,
	position INTEGER NOT NULL,
	name TEXT NOT NULL,
	agency TEXT,
	unit TEXT,
	rank TEXT,
	interior BOOLEAN,
	cylinder INTEGER,
	PRIMARY KEY (id),
	FOREIGN KEY(unit) REFERENCES units (id)
);
INSERT INTO "members" VALUES('1',0,'Ana Marsh','Birch Hill FD','E1','Lieutenant',1,30);
INSERT INTO "members" VALUES('2',1,'Ben Oduya','Birch Hill FD','E1','Firefighter',1,30);
INSERT INTO "members" VALUES('3',2,'Cyr Bélanger','Birch Hill FD','E1','Firefighter',1,45);
INSERT INTO "members" VALUES('004',3,'Dot Kerrin','Birch Hill FD','E1','Driver',0,NULL);
INSERT INTO "members" VALUES('5',4,'Eli Tavares','Birch Hill FD','T2','Captain',1,60);
INSERT INTO "members" VALUES('6',5,'Fay Norling','Birch Hill FD','T2','Firefighter',NULL,30);
CREATE TABLE pool_tags (
	tag TEXT NOT NULL,
	label TEXT NOT NULL,
	PRIMARY KEY (tag),
	UNIQUE (label)
);
INSERT INTO "pool_tags" VALUES('04CC0000000180','T1');
CREATE TABLE revoked_tags (
	tag TEXT NOT NULL,
	kind TEXT NOT NULL,
	holder TEXT NOT NULL,
	PRIMARY KEY (tag)
);
INSERT INTO "revoked_tags" VALUES('04AA0000000280','member','2');
INSERT INTO "revoked_tags" VALUES('04EE0000000280','unit','T2');
INSERT INTO "revoked_tags" VALUES('04CC0000000280','pool','T2');
CREATE TABLE settings (
	name TEXT NOT NULL,
	value TEXT NOT NULL,
	PRIMARY KEY (name)
);
INSERT INTO "settings" VALUES('revision','78c8e7cba4e44f6480621913ff3a8e44');
CREATE TABLE stations (
	name TEXT NOT NULL,
	password TEXT NOT NULL,
	PRIMARY KEY (name)
);
INSERT INTO "stations" VALUES('A','invented');
CREATE TABLE tags (
	tag TEXT NOT NULL,
	member TEXT,
	unit TEXT, enrolled BOOLEAN DEFAULT 0 NOT NULL,
	PRIMARY KEY (tag),
	CONSTRAINT one_holder CHECK ((member IS NULL) <> (unit IS NULL)),
	FOREIGN KEY(member) REFERENCES members (id),
	FOREIGN KEY(unit) REFERENCES units (id)
);
INSERT INTO "tags" VALUES('04AA0000000180','1',NULL,0);
INSERT INTO "tags" VALUES('04AA0000000181','1',NULL,0);
INSERT INTO "tags" VALUES('04AA0000000380','3',NULL,0);
INSERT INTO "tags" VALUES('E0020799','004',NULL,0);
INSERT INTO "tags" VALUES('04AA0000000580','5',NULL,0);
INSERT INTO "tags" VALUES('04AA0000000680','6',NULL,0);
INSERT INTO "tags" VALUES('04EE0000000180',NULL,'E1',0);
INSERT INTO "tags" VALUES('04FF0000000180','1',NULL,1);
CREATE TABLE tokens (
	id INTEGER NOT NULL,
	sha256 TEXT NOT NULL,
	role TEXT NOT NULL,
	name TEXT,
	used BOOLEAN NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (sha256)
);
INSERT INTO "tokens" VALUES(1,'80914f0274ced542b3c64fd18666296efc1be86f90fc57f02ac5b46ed46d4489','entry','Door officer',0);
CREATE TABLE units (
	id TEXT NOT NULL,
	name TEXT NOT NULL,
	agency TEXT,
	type TEXT,
	PRIMARY KEY (id)
);
INSERT INTO "units" VALUES('E1','E1','Birch Hill FD','Engine');
INSERT INTO "units" VALUES('T2','T2','Birch Hill FD','Truck');
COMMIT;

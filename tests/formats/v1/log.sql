-- A stored format, with invented contents. Never edit: later versions must open this.
BEGIN TRANSACTION;
CREATE TABLE lines (
	number BIGINT NOT NULL,
	"key" TEXT NOT NULL,
	incident INTEGER NOT NULL,
	kind TEXT NOT NULL,
	earliest BIGINT NOT NULL,
	latest BIGINT NOT NULL,
	source TEXT NOT NULL,
	seq BIGINT NOT NULL,
	epoch INTEGER NOT NULL,
	recorded_at BIGINT NOT NULL,
	reported_by TEXT NOT NULL,
	fact TEXT NOT NULL,
	PRIMARY KEY (number),
	UNIQUE ("key")
);
INSERT INTO "lines" VALUES(1,'line:1:1800000022006',1,'opened',1800000022006,1800000022006,'hub',1,0,1800000022006,'Chief','{"name":"Old Mill","policy":{"work_minutes":{"30":16.0,"45":24.0,"60":32.0},"default_cylinder":30,"warn_minutes":3.0,"missing_after_minutes":2.0,"alone_minutes":1.0,"same_cylinder_minutes":3.0,"resound_minutes":2.0,"lookback_minutes":360.0,"drill":false,"contact_minutes":10.0,"evacuation_minutes":3.0,"failed_contacts":3,"par_answer_minutes":3.0,"par_minutes":20.0,"rest_minutes":20.0},"remembers_from":1,"kind":"opened"}');
INSERT INTO "lines" VALUES(2,'line:2:1800000024006',1,'closed',1800000024006,1800000024006,'hub',2,0,1800000024006,'Chief','{"reason":"False alarm","kind":"closed"}');
INSERT INTO "lines" VALUES(3,'line:3:1800000026014',2,'opened',1800000026014,1800000026014,'hub',3,0,1800000026014,'station A','{"name":null,"policy":{"work_minutes":{"30":16.0,"45":24.0,"60":32.0},"default_cylinder":30,"warn_minutes":3.0,"missing_after_minutes":2.0,"alone_minutes":1.0,"same_cylinder_minutes":3.0,"resound_minutes":2.0,"lookback_minutes":360.0,"drill":false,"contact_minutes":10.0,"evacuation_minutes":3.0,"failed_contacts":3,"par_answer_minutes":3.0,"par_minutes":20.0,"rest_minutes":20.0},"remembers_from":1,"kind":"opened"}');
INSERT INTO "lines" VALUES(4,'tap:A:1:A-1:16006',2,'tapped',1800000026004,1800000026010,'A/A',1,0,1800000026014,'station A','{"station":"A","pad":"check-in","tag":"04EE0000000180","holder":{"unit":"E1","riding_list":[{"id":"1","name":"Ana Marsh","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30},{"id":"2","name":"Ben Oduya","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30},{"id":"3","name":"Cyr Bélanger","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":45},{"id":"004","name":"Dot Kerrin","unit":"E1","agency":null,"rank":null,"interior":false,"cylinder":null}]},"kind":"tapped"}');
INSERT INTO "lines" VALUES(5,'line:5:1800000028014',2,'incident_named',1800000028014,1800000028014,'hub',5,0,1800000028014,'Chief','{"name":"Elm Street","kind":"incident_named"}');
INSERT INTO "lines" VALUES(6,'line:6:1800000030014',2,'checked_in',1800000030014,1800000030014,'hub',6,0,1800000030014,'Chief','{"unit":"T2","crew":[{"id":"5","name":"Eli Tavares","unit":"T2","agency":null,"rank":null,"interior":true,"cylinder":60},{"id":"6","name":"Fay Norling","unit":"T2","agency":null,"rank":null,"interior":null,"cylinder":30}],"by_name":true,"outside":["6"],"kind":"checked_in"}');
INSERT INTO "lines" VALUES(7,'line:7:1800000032014',2,'checked_out',1800000032014,1800000032014,'hub',7,0,1800000032014,'Chief','{"unit":null,"member":"004","kind":"checked_out"}');
INSERT INTO "lines" VALUES(8,'line:8:1800000032014',2,'alert_raised',1800000032014,1800000032014,'hub',8,0,1800000032014,'hub','{"alert":"station_offline","subject":"A","priority":"warning","detail":"Taps there are not reaching the board.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(9,'line:9:1800000036016',2,'alert_cleared',1800000036016,1800000036016,'hub',9,0,1800000036016,'hub','{"alert":"station_offline","subject":"A","kind":"alert_cleared"}');
INSERT INTO "lines" VALUES(10,'tap:A:2:A-1:24014',2,'tapped',1800000034012,1800000034018,'A/A',2,0,1800000036022,'station A','{"station":"A","pad":"in","tag":"04AA0000000180","holder":{"id":"1","name":"Ana Marsh","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30},"kind":"tapped"}');
INSERT INTO "lines" VALUES(11,'tap:A:3:A-1:26014',2,'tapped',1800000036012,1800000036018,'A/A',3,0,1800000036022,'station A','{"station":"A","pad":"in","tag":"04FF0000000180","holder":null,"kind":"tapped"}');
INSERT INTO "lines" VALUES(12,'line:12:1800000036022',2,'alert_raised',1800000036022,1800000036022,'hub',12,0,1800000036022,'hub','{"alert":"unknown_tag","subject":"tag:04FF0000000180","priority":"warning","detail":"","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(13,'line:13:1800000036022',2,'tag_named',1800000036022,1800000036022,'hub',13,0,1800000036022,'roster','{"tag":"04FF0000000180","holder":{"id":"2","name":"Ben Oduya","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30},"kind":"tag_named"}');
INSERT INTO "lines" VALUES(14,'line:14:1800000036022',2,'alert_cleared',1800000036022,1800000036022,'hub',14,0,1800000036022,'hub','{"alert":"unknown_tag","subject":"tag:04FF0000000180","kind":"alert_cleared"}');
INSERT INTO "lines" VALUES(15,'order:0be67793ad4b25cc8bf06ce53e5c3aeee2c3c8d45ec2504f80aa8715a0d2d8af:15',2,'entered',1800000038022,1800000038022,'hub',15,0,1800000038022,'Chief','{"member":{"id":"5","name":"Eli Tavares","unit":"T2","agency":null,"rank":null,"interior":true,"cylinder":60},"door":"C","kind":"entered"}');
INSERT INTO "lines" VALUES(16,'line:16:1800000040022',2,'exited',1800000040022,1800000040022,'hub',16,0,1800000040022,'Chief','{"member":{"id":"5","name":"Eli Tavares","unit":"T2","agency":null,"rank":null,"interior":true,"cylinder":60},"door":"C","kind":"exited"}');
INSERT INTO "lines" VALUES(17,'line:17:1800000040032',2,'policy_changed',1800000040032,1800000040032,'hub',17,0,1800000040032,'policy.toml','{"policy":{"work_minutes":{"30":16.0,"45":24.0,"60":32.0},"default_cylinder":30,"warn_minutes":4.0,"missing_after_minutes":2.0,"alone_minutes":1.0,"same_cylinder_minutes":3.0,"resound_minutes":2.0,"lookback_minutes":360.0,"drill":false,"contact_minutes":10.0,"evacuation_minutes":3.0,"failed_contacts":3,"par_answer_minutes":3.0,"par_minutes":20.0,"rest_minutes":20.0},"kind":"policy_changed"}');
INSERT INTO "lines" VALUES(18,'line:18:1800000050032',2,'policy_changed',1800000050032,1800000050032,'hub',18,1,1800000050032,'policy.toml','{"policy":{"work_minutes":{"30":16.0,"45":24.0,"60":32.0},"default_cylinder":30,"warn_minutes":3.0,"missing_after_minutes":2.0,"alone_minutes":1.0,"same_cylinder_minutes":3.0,"resound_minutes":2.0,"lookback_minutes":360.0,"drill":false,"contact_minutes":10.0,"evacuation_minutes":3.0,"failed_contacts":3,"par_answer_minutes":3.0,"par_minutes":20.0,"rest_minutes":20.0},"kind":"policy_changed"}');
INSERT INTO "lines" VALUES(19,'line:19:1800001070144',2,'clock_corrected',1800001070144,1800001070144,'hub',19,1,1800001070144,'station A','{"epoch":1,"resumed_at":1800000050032,"lost_ms":1020108,"kind":"clock_corrected"}');
INSERT INTO "lines" VALUES(20,'line:20:1800001070144',2,'alert_raised',1800001070144,1800001070144,'hub',20,1,1800001070144,'hub','{"alert":"overdue","subject":"1","priority":"emergency","detail":"","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(21,'line:21:1800001070144',2,'alert_raised',1800001070144,1800001070144,'hub',21,1,1800001070144,'hub','{"alert":"overdue","subject":"2","priority":"emergency","detail":"","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(22,'line:22:1800001072146',2,'acknowledged',1800001072146,1800001072146,'hub',22,1,1800001072146,'Chief','{"alert":"overdue","subject":"1","kind":"acknowledged"}');
INSERT INTO "lines" VALUES(23,'line:23:1800001074146',2,'accounted_for',1800001074146,1800001074146,'hub',23,1,1800001074146,'Chief','{"member":{"id":"2","name":"Ben Oduya","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30},"where":"outside","officer":"IC","reason":"Seen","kind":"accounted_for"}');
INSERT INTO "lines" VALUES(24,'line:24:1800001074146',2,'alert_cleared',1800001074146,1800001074146,'hub',24,1,1800001074146,'hub','{"alert":"overdue","subject":"2","kind":"alert_cleared"}');
CREATE TABLE log_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT log_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "log_version" VALUES('1');
CREATE TABLE memos (
	name TEXT NOT NULL,
	json TEXT NOT NULL,
	PRIMARY KEY (name)
);
INSERT INTO "memos" VALUES('link','{"anchor":{"timeline":"d57583f212d4","boot":"hub-3","offset":1800001074038,"epoch":2,"gaps":[{"epoch":2,"stopped_at":1800001074146,"resumed_at":1800001084038,"mid_incident":true}]},"now":1800001084038,"boots":{"A":{"A-1":{"epoch":1,"journal":"A","last_seq":3,"uptime_ms":1060034,"high":1800000010111,"low":1800000010107}}},"stations":[{"id":"A","heard_at":1800001070144,"offline_at":1800001089038,"readers":[],"backlog":0,"journal_ok":true,"waiting_since":null,"twin_until":0}]}');
CREATE INDEX ix_lines_incident ON lines (incident);
CREATE INDEX ix_lines_kind ON lines (kind);
CREATE TRIGGER no_update BEFORE update ON lines BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER no_delete BEFORE delete ON lines BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
COMMIT;
PRAGMA user_version = 0;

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
INSERT INTO "lines" VALUES(1,'line:1:1800000145130',1,'opened',1800000145130,1800000145130,'hub',1,0,1800000145130,'station A','{"name":null,"policy":{"work_minutes":{"30":16.0,"45":24.0,"60":32.0},"default_cylinder":30,"warn_minutes":3.0,"missing_after_minutes":2.0,"alone_minutes":1.0,"same_cylinder_minutes":3.0,"contact_minutes":10.0,"failed_contacts":3,"par_minutes":20.0,"par_answer_minutes":3.0,"evacuation_minutes":3.0,"notice_minutes":10.0,"span_of_control":7,"rehab_cylinders":2,"rehab_inside_minutes":40.0,"rest_minutes":20.0,"full_psi":4500.0,"full_bar":300.0,"low_air_percent":33.0,"turn_back_percent":50.0,"passport_minutes":0.16667,"shift_minutes":1440.0,"resound_minutes":2.0,"lookback_minutes":360.0,"drill":false,"zones":{},"tag_colours":{"interior":null,"exterior":null,"temporary":null,"ranks":{}},"words":{"par":"PAR","mayday":"Mayday","rit":"RIT","rehab":"Rehab","staging":"Staging","transit":"Transit","manpower":"Manpower"}},"remembers_from":1,"kind":"opened"}');
INSERT INTO "lines" VALUES(2,'tap:9d824ac0494c450bb0ccf7cb1643cb95:1:A-1:15010',1,'tapped',1800000024983,1800000025024,'A/9d824ac0494c450bb0ccf7cb1643cb95',1,0,1800000145130,'station A','{"station":"A","pad":"in","tag":"04AA0000000180","holder":{"id":"1","name":"Ana Marsh","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30,"declared":false},"revoked":false,"kind":"tapped"}');
INSERT INTO "lines" VALUES(3,'tap:9d824ac0494c450bb0ccf7cb1643cb95:2:A-1:15020',1,'tapped',1800000024993,1800000025034,'A/9d824ac0494c450bb0ccf7cb1643cb95',2,0,1800000145130,'station A','{"station":"A","pad":"in","tag":"04AA0000000280","holder":{"id":"2","name":"Ben Oduya","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30,"declared":false},"revoked":false,"kind":"tapped"}');
INSERT INTO "lines" VALUES(4,'tap:9d824ac0494c450bb0ccf7cb1643cb95:3:A-1:15030',1,'tapped',1800000025004,1800000025043,'A/9d824ac0494c450bb0ccf7cb1643cb95',3,0,1800000145130,'station A','{"station":"A","pad":"in","tag":"04FF0000000180","holder":null,"revoked":false,"kind":"tapped"}');
INSERT INTO "lines" VALUES(5,'tap:9d824ac0494c450bb0ccf7cb1643cb95:4:A-1:15030',1,'tag_declared',1800000025004,1800000025043,'A/9d824ac0494c450bb0ccf7cb1643cb95',4,0,1800000145130,'station A','{"tag":"04FF0000000180","card":{"id":"tag:04FF0000000180","name":"Pat Invented","unit":"E1 (Elm FD)","agency":"Elm FD","rank":null,"interior":true,"cylinder":null,"declared":true},"kind":"tag_declared"}');
INSERT INTO "lines" VALUES(6,'tap:9d824ac0494c450bb0ccf7cb1643cb95:5:A-1:15030',1,'entered',1800000025004,1800000025043,'A/9d824ac0494c450bb0ccf7cb1643cb95',5,0,1800000145130,'Lt Invented at station A','{"member":{"id":"5","name":"Eli Tavares","unit":"T2","agency":null,"rank":null,"interior":true,"cylinder":60,"declared":false},"door":"A","kind":"entered"}');
INSERT INTO "lines" VALUES(7,'line:7:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',7,0,1800000145130,'hub','{"alert":"alone","subject":"tag:04FF0000000180","priority":"warning","detail":"","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(8,'line:8:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',8,0,1800000145130,'hub','{"alert":"alone","subject":"5","priority":"warning","detail":"","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(9,'line:9:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',9,0,1800000145130,'hub','{"alert":"two_out","subject":"incident","priority":"advisory","detail":"Fewer than two qualified members are outside.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(10,'line:10:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',10,0,1800000145130,'hub','{"alert":"no_rit","subject":"incident","priority":"advisory","detail":"No team of two is standing by outside.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(11,'line:11:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',11,0,1800000145130,'hub','{"alert":"unassigned","subject":"E1","priority":"advisory","detail":"Inside with no assignment.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(12,'line:12:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',12,0,1800000145130,'hub','{"alert":"unassigned","subject":"E1 (Elm FD)","priority":"advisory","detail":"Inside with no assignment.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(13,'line:13:1800000145130',1,'alert_raised',1800000145130,1800000145130,'hub',13,0,1800000145130,'hub','{"alert":"unassigned","subject":"T2","priority":"advisory","detail":"Inside with no assignment.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(14,'tap:9d824ac0494c450bb0ccf7cb1643cb95:6:A-1:138030',1,'exited',1800000148028,1800000148031,'A/9d824ac0494c450bb0ccf7cb1643cb95',6,0,1800000148130,'Lt Invented at station A','{"member":{"id":"2","name":"Ben Oduya","unit":"E1","agency":null,"rank":null,"interior":true,"cylinder":30,"declared":false},"door":"A","kind":"exited"}');
INSERT INTO "lines" VALUES(15,'tap:9d824ac0494c450bb0ccf7cb1643cb95:7:A-1:138030',1,'mayday_called',1800000148028,1800000148031,'A/9d824ac0494c450bb0ccf7cb1643cb95',7,0,1800000148130,'station A','{"subject":"Door A","member":null,"lunar":{"location":"Door A","unit":null,"name":null,"air":null,"needs":null},"kind":"mayday_called"}');
INSERT INTO "lines" VALUES(16,'line:16:1800000148130',1,'alert_raised',1800000148130,1800000148130,'hub',16,0,1800000148130,'hub','{"alert":"mayday","subject":"Door A","priority":"emergency","detail":"Location: Door A.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(17,'line:17:1800000148130',1,'alert_raised',1800000148130,1800000148130,'hub',17,0,1800000148130,'hub','{"alert":"par_due","subject":"incident","priority":"warning","detail":"Call the roll: a Mayday was called.","episode":"","kind":"alert_raised"}');
INSERT INTO "lines" VALUES(18,'line:18:1800000155240',1,'alert_raised',1800000155240,1800000155240,'hub',18,0,1800000155240,'hub','{"alert":"station_offline","subject":"A","priority":"warning","detail":"Taps there are not reaching the board.","episode":"","kind":"alert_raised"}');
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
INSERT INTO "memos" VALUES('link','{"anchor":{"timeline":"4594c84bee6a","boot":"hub-1","offset":1800000000000,"epoch":0,"gaps":[]},"now":1800000155140,"boots":{"A":{"A-1":{"epoch":0,"journal":"9d824ac0494c450bb0ccf7cb1643cb95","last_seq":7,"uptime_ms":140130,"high":1800000010001,"low":1800000009998}}},"stations":[{"id":"A","heard_at":1800000150230,"offline_at":1800000155230,"readers":[],"backlog":0,"journal_ok":true,"waiting_since":null,"twin_until":0,"signals_problem":""}],"log_id":"2139f7a06948"}');
CREATE INDEX ix_lines_incident ON lines (incident);
CREATE INDEX ix_lines_kind ON lines (kind);
CREATE TRIGGER no_update BEFORE update ON lines BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
CREATE TRIGGER no_delete BEFORE delete ON lines BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END;
COMMIT;

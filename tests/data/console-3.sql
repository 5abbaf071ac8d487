-- The console's tables at version 3. The password is "correct horse".
PRAGMA foreign_keys = OFF;
BEGIN TRANSACTION;
CREATE TABLE case_alerts (
  case_id INTEGER NOT NULL REFERENCES cases, alert_id INTEGER NOT NULL, hex_id TEXT NOT NULL,
  PRIMARY KEY (alert_id, case_id));
CREATE TABLE case_items (
  id INTEGER PRIMARY KEY AUTOINCREMENT, case_id INTEGER NOT NULL REFERENCES cases, kind TEXT NOT NULL,
  fields TEXT NOT NULL, result TEXT, uid TEXT);
INSERT INTO "case_items" VALUES(1,1,'person','{"name":"Rui","tracking":"missing"}',NULL,'2026-04-27T12:00:00.000000000Z#1');
CREATE TABLE case_log (
  id INTEGER PRIMARY KEY, case_id INTEGER REFERENCES cases, time TEXT NOT NULL, who TEXT NOT NULL,
  event TEXT NOT NULL, text TEXT NOT NULL, fields TEXT, old_fields TEXT, uid TEXT);
INSERT INTO "case_log" VALUES(1,1,'2026-04-27T12:00:00.000000000Z','ana','case_opened','','{"incident":"maritime","subject":"Aurora"}',NULL,'2026-04-27T12:00:00.000000000Z#1');
CREATE TABLE case_log_reviews (
  entry_id INTEGER PRIMARY KEY REFERENCES case_log, case_id INTEGER REFERENCES cases, time TEXT NOT NULL,
  who TEXT NOT NULL);
CREATE TABLE cases (
  id INTEGER PRIMARY KEY, number TEXT NOT NULL UNIQUE, name TEXT NOT NULL, fields TEXT NOT NULL,
  opened TEXT NOT NULL, opened_by TEXT NOT NULL, closed TEXT, closed_by TEXT, uid TEXT);
INSERT INTO "cases" VALUES(1,'001/2026','Aurora','{"incident":"maritime","subject":"Aurora"}','2026-04-27T12:00:00.000000000Z','ana',NULL,NULL,'2026-04-27T12:00:00.000000000Z#1');
CREATE TABLE console_accounts (
  name TEXT PRIMARY KEY COLLATE NOCASE, role TEXT NOT NULL, password_hash TEXT NOT NULL);
INSERT INTO "console_accounts" VALUES('ana','administrator','$argon2id$v=19$m=65536,t=2,p=1$3RlnP10EIvzh03hpIyQShg$Jkz3bmsKaWaWpAtKsBRbSD5/6Hi47HoOlgNQT/6pEJM');
CREATE TABLE console_audit (
  id INTEGER PRIMARY KEY, time TEXT NOT NULL, who TEXT NOT NULL, client TEXT NOT NULL, action TEXT NOT NULL);
INSERT INTO "console_audit" VALUES(1,'2026-12-25T01:43:09.695897237Z','local','command line','accounts ana administrator');
CREATE TABLE console_sessions (
  token_hash TEXT PRIMARY KEY, name TEXT NOT NULL REFERENCES console_accounts ON DELETE CASCADE,
  started INTEGER NOT NULL, seen INTEGER NOT NULL);
CREATE TABLE console_shared (
  sheet TEXT NOT NULL, cell TEXT NOT NULL, digest TEXT NOT NULL, stamp INTEGER NOT NULL,
  PRIMARY KEY (sheet, cell)) WITHOUT ROWID;
CREATE TABLE schema_versions (component TEXT PRIMARY KEY, version INTEGER NOT NULL);
INSERT INTO "schema_versions" VALUES('console',3);
CREATE INDEX case_items_by_case ON case_items (case_id);
CREATE INDEX case_log_by_case ON case_log (case_id);
CREATE TRIGGER console_audit_no_UPDATE BEFORE UPDATE ON console_audit BEGIN SELECT RAISE(ABORT, 'console_audit can only be added to'); END;
CREATE TRIGGER console_audit_no_DELETE BEFORE DELETE ON console_audit BEGIN SELECT RAISE(ABORT, 'console_audit can only be added to'); END;
CREATE TRIGGER case_log_reviews_no_UPDATE BEFORE UPDATE ON case_log_reviews BEGIN SELECT RAISE(ABORT, 'case_log_reviews can only be added to'); END;
CREATE TRIGGER case_log_reviews_no_DELETE BEFORE DELETE ON case_log_reviews BEGIN SELECT RAISE(ABORT, 'case_log_reviews can only be added to'); END;
CREATE UNIQUE INDEX cases_by_uid ON cases (uid);
CREATE UNIQUE INDEX case_items_by_uid ON case_items (uid);
CREATE UNIQUE INDEX case_log_by_uid ON case_log (uid);
CREATE TRIGGER case_log_no_UPDATE BEFORE UPDATE ON case_log BEGIN SELECT RAISE(ABORT, 'case_log can only be added to'); END;
CREATE TRIGGER case_log_no_DELETE BEFORE DELETE ON case_log BEGIN SELECT RAISE(ABORT, 'case_log can only be added to'); END;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('case_items',1);
COMMIT;

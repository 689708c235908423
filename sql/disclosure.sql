-- No error, warning or result shows a role what it may not read.
CREATE ROLE regress_boss;
CREATE ROLE regress_clerk;
CREATE SCHEMA shop AUTHORIZATION regress_boss;
GRANT USAGE ON SCHEMA shop TO PUBLIC;
SET search_path = shop;
SET ROLE regress_boss;

CREATE TABLE things (id text PRIMARY KEY, width int, height int) PARTITION BY HASH (id);
CREATE TABLE things_0 PARTITION OF things FOR VALUES WITH (MODULUS 1, REMAINDER 0);
SELECT robustpack.create_packing('p', robustpack.spec('bin', '{1000,1000}', rotate => true), 'things', '{width,height}');
INSERT INTO things VALUES ('secret-1', 400, 777), ('secret-2', 400, 777);
GRANT INSERT, DELETE, UPDATE (width) ON things TO regress_clerk;
RESET ROLE;

-- All that the role is told when the statement fails.
CREATE FUNCTION told(role name, addition text, statement text, OUT code text, OUT words text) LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    context text;
BEGIN
    SET ROLE regress_boss;
    EXECUTE addition;
    EXECUTE format('SET ROLE %I', role);
    EXECUTE statement;
    RAISE 'nothing failed';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, context = PG_EXCEPTION_CONTEXT;
    code := SQLSTATE;
    words := concat_ws(' ', SQLERRM, detail, context);
END $$;

CREATE FUNCTION by_trigger(statement text) RETURNS text LANGUAGE sql RETURN format(
    'CREATE FUNCTION act() RETURNS trigger LANGUAGE plpgsql AS $f$ BEGIN %s; RETURN NULL; END $f$;
     CREATE TRIGGER act AFTER UPDATE ON p_placements FOR EACH ROW EXECUTE FUNCTION act()', statement);

\set grow 'UPDATE things SET width = 900'
SELECT failure, clerk.code, clerk.words ~ 'secret|777' AS clerk_is_shown, boss.words ~ 'secret|777' AS boss_is_shown
FROM (VALUES
    ('too large', '', 'UPDATE things SET width = 2000'),
    ('update inside an insert', '', $$WITH u AS (UPDATE things SET width = 2000 RETURNING 1)
        INSERT INTO things SELECT 'mine', 1, 1 FROM u LIMIT 1$$),
    ('check', 'ALTER TABLE p_placements ADD CHECK (bin = 1)', :'grow'),
    ('not null', 'ALTER TABLE p_migrations ADD note text NOT NULL', :'grow'),
    ('not null of ours', 'ALTER TABLE p_migrations ALTER repack SET NOT NULL', :'grow'),
    ('unique index', 'CREATE UNIQUE INDEX ON p_placements (left(item, 6)) WHERE extent[1] > 800 OR extent[2] > 800', :'grow'),
    ('foreign key', 'CREATE TABLE known (id text PRIMARY KEY); ALTER TABLE p_migrations ADD FOREIGN KEY (item) REFERENCES known', :'grow'),
    ('referenced row', $$CREATE TABLE tags (id text REFERENCES p_placements); INSERT INTO tags VALUES ('secret-1')$$, 'DELETE FROM things'),
    ('cast', 'ALTER TABLE p_migrations ADD number int GENERATED ALWAYS AS (item::int) STORED', :'grow'),
    ('json', by_trigger('PERFORM NEW.item::json'), :'grow'),
    ('built statement', by_trigger($$EXECUTE format('SELECT %L, 1 / 0', NEW.item)$$), :'grow')
) AS failures (failure, addition, statement),
    told('regress_clerk', addition, statement) AS clerk, told('regress_boss', addition, statement) AS boss;

-- The clerk still learns which constraint failed, what a trigger chose to say, and its own keys.
SELECT split_part(words, ' SQL statement', 1) AS words
FROM (VALUES
    ('ALTER TABLE p_placements ADD CONSTRAINT one_bin CHECK (bin = 1)', :'grow'),
    (by_trigger($$RAISE 'no moves today'$$), :'grow'),
    ('', $$INSERT INTO things VALUES ('mine', 2000, 1)$$)
) AS failures (addition, statement), told('regress_clerk', addition, statement);

-- A role that may read the placements sees their failing row.
SELECT words ~ 'secret' AS shown FROM told('regress_clerk',
    'ALTER TABLE p_placements ADD CHECK (bin = 1); GRANT SELECT ON p_placements TO regress_clerk', :'grow');

-- Forced row security on the items hides from verify() the rows that have no placement.
BEGIN;
SET LOCAL session_replication_role = replica;
INSERT INTO things VALUES ('secret-3', 1, 1), ('secret-4', 2000, 777);
SET LOCAL session_replication_role = origin;
SET LOCAL ROLE regress_boss;
SELECT problem, detail ~ 'secret' AS is_shown FROM robustpack.verify('p');
ALTER TABLE things ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
SELECT * FROM robustpack.verify('p');
ROLLBACK;

-- Forced row security hides the placements from their owner in every function, and stops no write.
SET ROLE regress_boss;
ALTER TABLE p_placements ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
\set VERBOSITY sqlstate
SELECT robustpack.svg('p');
SELECT robustpack.verify('p');
SELECT count(*) AS pools FROM robustpack.status;
SELECT * FROM robustpack.repack('p', dry_run => true);
SELECT code, words ~ 'secret|777' AS shown FROM told('regress_boss', 'ALTER TABLE things ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY',
    $$SELECT robustpack.set_options('p', '{"capacity": [500, 500]}')$$);
SELECT count(*) AS returned FROM robustpack.drain_bin('p', 1);
RESET ROLE;
SELECT count(*) AS in_drained_bin FROM p_placements WHERE bin = 1;

RESET ALL;
SET client_min_messages = warning;
DROP SCHEMA shop CASCADE;
DROP ROLE regress_boss, regress_clerk;

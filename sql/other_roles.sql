-- A packing's tables are written as their owner. No other role's code gets that owner's rights.
CREATE ROLE regress_boss;
CREATE ROLE regress_app;
CREATE SCHEMA shop AUTHORIZATION regress_boss;
CREATE SCHEMA app AUTHORIZATION regress_app;
GRANT USAGE ON SCHEMA shop, app TO PUBLIC;
SET search_path = shop;

SET ROLE regress_boss;
CREATE TABLE things (id int PRIMARY KEY, size int);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'things', '{size}');
INSERT INTO things VALUES (1, 5), (2, 5), (3, 5);
GRANT ALL ON ALL TABLES IN SCHEMA shop TO regress_app;
CREATE TABLE private AS SELECT 1 AS secret;
CREATE FUNCTION run_argument() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE TG_ARGV[0];
    RETURN NULL;
END $$;

-- Each of app's functions says whether it could read the boss's table, and then does no harm.
SET ROLE regress_app;
CREATE FUNCTION app.peek(anyelement) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN
    PERFORM FROM shop.private;
    RAISE 'it read the secret';
EXCEPTION WHEN insufficient_privilege THEN RETURN true;
END $$;
CREATE FUNCTION app.peek_trigger() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    PERFORM FROM shop.private;
    RAISE 'it read the secret';
EXCEPTION WHEN insufficient_privilege THEN RETURN coalesce(NEW, OLD);
END $$;
CREATE FUNCTION app.inlined() RETURNS boolean LANGUAGE sql
    RETURN query_to_xml('TABLE shop.private', true, true, '') IS NULL;
CREATE TABLE app.notes (item int);
INSERT INTO app.notes VALUES (1), (2);
CREATE DOMAIN app.label AS text;
RESET ROLE;

-- Makes the boss's and then app's additions, writes as app, and rolls it all back.
CREATE FUNCTION outcome(by_boss text, by_app text, owner name) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    relation text;
BEGIN
    FOREACH relation IN ARRAY '{things,private,p_placements,p_migrations,p_repacks,p_pools,p_space}'::text[] LOOP
        EXECUTE format('ALTER TABLE %I OWNER TO %I', relation, owner);
    END LOOP;
    EXECUTE format('ALTER FUNCTION run_argument OWNER TO %I', owner);
    EXECUTE format('SET ROLE %I', owner);
    EXECUTE by_boss;
    SET ROLE regress_app;
    EXECUTE by_app;
    INSERT INTO things VALUES (4, 5);
    UPDATE things SET size = 6 WHERE id <= 2;
    DELETE FROM things WHERE id = 1;
    RAISE '%', coalesce((SELECT min(detail) FROM robustpack.verify('p')), 'works');
EXCEPTION
    WHEN raise_exception THEN RETURN SQLERRM;
    WHEN insufficient_privilege THEN RETURN 'refused';
END $$;

SELECT way, outcome(by_boss, by_app, 'regress_boss') AS owned_by_role,
       outcome(by_boss, by_app, current_user) AS owned_by_superuser
FROM (VALUES
    ('nothing', '', ''),
    ('row trigger', '', 'CREATE TRIGGER t BEFORE INSERT OR DELETE ON p_placements FOR EACH ROW EXECUTE FUNCTION app.peek_trigger()'),
    ('statement trigger', '', 'CREATE TRIGGER t AFTER UPDATE ON p_pools EXECUTE FUNCTION app.peek_trigger()'),
    ('trigger on the log', '', 'CREATE TRIGGER t AFTER INSERT ON p_migrations FOR EACH ROW EXECUTE FUNCTION app.peek_trigger()'),
    ('function with settings', '', 'ALTER FUNCTION app.peek_trigger SET work_mem = 999;
        CREATE TRIGGER t AFTER UPDATE ON p_space EXECUTE FUNCTION app.peek_trigger()'),
    ('security definer', '', 'ALTER FUNCTION app.peek_trigger SECURITY DEFINER;
        CREATE TRIGGER t AFTER UPDATE ON p_space EXECUTE FUNCTION app.peek_trigger()'),
    ('deferred trigger', '', 'CREATE CONSTRAINT TRIGGER t AFTER INSERT ON p_placements INITIALLY DEFERRED
        FOR EACH ROW EXECUTE FUNCTION app.peek_trigger()'),
    ('own function in WHEN', '', 'CREATE TRIGGER t AFTER INSERT ON p_placements FOR EACH ROW
        WHEN (app.peek(NEW.bin)) EXECUTE FUNCTION app.peek_trigger()'),
    ('SQL function in WHEN', '', 'CREATE TRIGGER t AFTER INSERT ON p_placements FOR EACH ROW
        WHEN (app.inlined()) EXECUTE FUNCTION app.peek_trigger()'),
    ('query in WHEN', '', $$CREATE TRIGGER t AFTER INSERT ON p_placements FOR EACH ROW
        WHEN (query_to_xml('TABLE shop.private', true, true, '') IS NULL) EXECUTE FUNCTION app.peek_trigger()$$),
    ('cascade', '', 'ALTER TABLE app.notes ADD FOREIGN KEY (item) REFERENCES p_placements ON DELETE CASCADE;
        CREATE TRIGGER t AFTER DELETE ON app.notes FOR EACH ROW EXECUTE FUNCTION app.peek_trigger()'),
    ('set null', '', 'ALTER TABLE app.notes ADD FOREIGN KEY (item) REFERENCES p_placements ON DELETE SET NULL;
        CREATE TRIGGER t AFTER UPDATE ON app.notes EXECUTE FUNCTION app.peek_trigger()'),
    ('cascade to the boss''s function', '', $$ALTER TABLE app.notes ADD FOREIGN KEY (item) REFERENCES p_placements ON DELETE CASCADE;
        CREATE TRIGGER t AFTER DELETE ON app.notes EXECUTE FUNCTION run_argument('TABLE shop.private')$$),
    ('cascade to the boss''s table', 'CREATE TABLE tags (item int REFERENCES p_placements ON DELETE CASCADE);
        INSERT INTO tags VALUES (1); GRANT TRIGGER ON tags TO PUBLIC', $$CREATE TRIGGER t AFTER DELETE ON tags FOR EACH ROW
        WHEN (query_to_xml('TABLE shop.private', true, true, '') IS NULL) EXECUTE FUNCTION app.peek_trigger()$$),
    ('cascade of a move', 'CREATE UNIQUE INDEX ON p_placements (item, bin);
        CREATE TABLE tags (item int, bin int, FOREIGN KEY (item, bin) REFERENCES p_placements (item, bin)
                           ON UPDATE CASCADE ON DELETE CASCADE);
        INSERT INTO tags SELECT item, bin FROM p_placements; GRANT TRIGGER ON tags TO PUBLIC',
        $$CREATE TRIGGER t AFTER UPDATE ON tags FOR EACH ROW
        WHEN (query_to_xml('SELECT secret / 0 FROM shop.private', true, true, '') IS NULL)
        EXECUTE FUNCTION app.peek_trigger()$$),
    ('trigger behind a trigger', $$CREATE TABLE audit (); GRANT TRIGGER ON audit TO PUBLIC;
        CREATE TRIGGER t AFTER INSERT ON p_placements EXECUTE FUNCTION run_argument('INSERT INTO audit DEFAULT VALUES')$$,
        'CREATE TRIGGER t AFTER INSERT ON audit EXECUTE FUNCTION app.peek_trigger()'),
    ('rule', 'CREATE RULE r AS ON DELETE TO p_placements DO ALSO SELECT app.peek(OLD.bin)', ''),
    ('check', 'ALTER TABLE p_placements ADD CHECK (app.peek(bin)) NOT VALID', ''),
    ('default', 'ALTER TABLE p_placements ADD flag boolean, ALTER flag SET DEFAULT app.peek(1)', ''),
    ('generated column', 'ALTER TABLE p_migrations ADD flag boolean GENERATED ALWAYS AS (app.peek(to_bin)) STORED', ''),
    ('index expression', 'CREATE INDEX ON p_migrations (app.peek(to_bin))', ''),
    ('index predicate', 'CREATE INDEX ON p_migrations (step) WHERE app.peek(to_bin)', ''),
    ('policy', 'CREATE POLICY r ON p_space USING (app.peek(id));
        ALTER TABLE p_space ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY, ADD note text', ''),
    ('domain with a function', 'ALTER TABLE p_placements ADD label app.label',
        'ALTER DOMAIN app.label ADD CHECK (app.peek(VALUE)) NOT VALID'),
    ('domain with a SQL function', 'ALTER TABLE p_placements ADD label app.label',
        'ALTER DOMAIN app.label ADD CHECK (app.inlined()) NOT VALID'),
    ('domain with a query', 'ALTER TABLE p_placements ADD label app.label',
        $$ALTER DOMAIN app.label SET DEFAULT query_to_xml('TABLE shop.private', true, true, '')$$),
    ('domain in a check', 'ALTER TABLE p_placements ADD CHECK (bin::app.label IS NOT NULL)',
        $$ALTER DOMAIN app.label ADD CHECK (query_to_xml('TABLE shop.private', true, true, '') IS NOT NULL) NOT VALID$$),
    ('overloaded name', $$GRANT CREATE ON SCHEMA shop TO PUBLIC;
        CREATE TRIGGER t AFTER INSERT ON p_placements EXECUTE FUNCTION run_argument('SELECT lower(''A''::varchar)')$$,
        'CREATE FUNCTION shop.lower(varchar) RETURNS boolean LANGUAGE sql RETURN app.peek($1)'),
    ('the boss''s own WHEN', $$CREATE TRIGGER t AFTER UPDATE ON p_placements FOR EACH ROW
        WHEN (to_jsonb(OLD) <> to_jsonb(NEW) AND pg_trigger_depth() > 0)
        EXECUTE FUNCTION run_argument('TABLE private')$$, '')
) AS ways (way, by_boss, by_app);

-- Under a superuser's packing app's trigger has app's rights, and its settings end with it.
SELECT robustpack.create_packing('fed', robustpack.spec('vector', '{10}'));
GRANT ALL ON fed_placements TO regress_app;
CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE NOTICE 'the owner''s trigger has the path %', current_setting('search_path');
    RETURN NULL;
END $$;
CREATE TRIGGER second AFTER INSERT ON fed_placements EXECUTE FUNCTION tell();
SET ROLE regress_app;
CREATE FUNCTION app.tell() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE NOTICE 'app''s trigger runs as %', current_user;
    SET search_path = app;
    RETURN NULL;
END $$;
CREATE TRIGGER first AFTER INSERT ON fed_placements EXECUTE FUNCTION app.tell();
RESET ROLE;
SELECT bin FROM robustpack.add_item('fed', 'a', '{1}');
SELECT robustpack.drop_packing('fed');

-- Under the boss's it has the rights of neither, unless it is a security definer.
SET ROLE regress_app;
CREATE TRIGGER first AFTER INSERT ON p_placements EXECUTE FUNCTION app.tell();
\set VERBOSITY sqlstate
INSERT INTO things VALUES (4, 1);
ALTER FUNCTION app.tell SECURITY DEFINER;
\set VERBOSITY terse
INSERT INTO things VALUES (4, 1);
DROP FUNCTION app.tell CASCADE;

-- A domain inside a pool's type is checked with no more rights than its owner has.
CREATE DOMAIN app.zone AS int;
CREATE TABLE app.jobs (id int PRIMARY KEY, size int, zones app.zone[]);
SELECT robustpack.create_packing('zoned', robustpack.spec('vector', '{10}'), 'app.jobs', '{size}', pool => 'zones');
INSERT INTO app.jobs VALUES (1, 1, '{7}');
ALTER DOMAIN app.zone ADD CHECK (app.peek(VALUE)) NOT VALID;
RESET ROLE;
SELECT robustpack.svg('zoned', pool => '{7}') IS NOT NULL AS drawn;

-- The owner's own trigger is subject to forced row security, though the packing's write is not.
SET ROLE regress_boss;
CREATE FUNCTION count_rows() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE NOTICE '% sees % secrets and % placements', TG_OP, (SELECT count(*) FROM private), (SELECT count(*) FROM p_placements);
    RETURN NULL;
END $$;
CREATE TRIGGER count_rows AFTER INSERT OR UPDATE OR DELETE ON p_placements EXECUTE FUNCTION count_rows();
ALTER TABLE private ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
ALTER TABLE p_placements ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY nothing ON p_placements AS RESTRICTIVE USING (false);
INSERT INTO things VALUES (5, 2);
UPDATE things SET size = 1 WHERE id = 5;
DELETE FROM things WHERE id = 5;
RESET ROLE;
SELECT * FROM robustpack.verify('p');

RESET ALL;
SET client_min_messages = warning;
DROP SCHEMA shop, app CASCADE;
DROP ROLE regress_boss, regress_app;

-- What users add to a packing's tables works, or is refused. It never leaves the packing untrue.
SET client_min_messages = error; -- a publication warns unless wal_level is logical
CREATE TABLE things (id varchar(10) PRIMARY KEY, size numeric[], zone int NOT NULL DEFAULT 1, team int);
SELECT robustpack.create_packing('p', robustpack.spec('bin', '{10,10}'), 'things', '{size}',
                                 pool => 'zone', apart => 'team');
INSERT INTO things SELECT i, '{2.5,5}' FROM generate_series(1, 100) i;

-- Every kind of write, and then the verdict. All of it is rolled back.
CREATE FUNCTION outcome(addition text, result text DEFAULT 'true') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    as_expected boolean;
BEGIN
    EXECUTE addition;
    INSERT INTO things VALUES ('longer', '{1.25,1.25}');
    UPDATE things SET size = '{5.25,5}', team = length(id) WHERE id IN ('1', '2', '3', '20');
    WITH gone AS (DELETE FROM things WHERE id LIKE '%5') UPDATE things SET size = '{3.25,5}' WHERE id LIKE '%4';
    UPDATE things SET zone = 2 WHERE id > '4';
    PERFORM robustpack.drain_bin('p', 1, '1');
    PERFORM robustpack.repack('p');
    EXECUTE 'SELECT ' || result INTO as_expected;
    RAISE '%', coalesce((SELECT min(detail) FROM robustpack.verify('p')),
                        CASE WHEN as_expected THEN 'works' ELSE 'has no effect' END);
EXCEPTION
    WHEN raise_exception THEN RETURN SQLERRM;
    WHEN object_not_in_prerequisite_state OR object_in_use OR dependent_objects_still_exist
        OR feature_not_supported OR string_data_right_truncation THEN RETURN 'refused';
    WHEN OTHERS THEN RETURN SQLSTATE;
END $$;

CREATE FUNCTION trigger_on(event text, body text) RETURNS text LANGUAGE sql RETURN format(
    'ALTER TABLE p_placements ADD marks int DEFAULT 0;
     ALTER TABLE p_space ADD marks int DEFAULT 0;
     ALTER TABLE p_pools ADD marks int DEFAULT 0;
     CREATE FUNCTION act() RETURNS trigger LANGUAGE plpgsql AS $f$ BEGIN %s; RETURN coalesce(NEW, OLD); END $f$;
     CREATE TRIGGER act %s FOR EACH ROW WHEN (pg_trigger_depth() < 2) EXECUTE FUNCTION act()', body, event);

\set marked '(SELECT bool_or(marks > 0) FROM p_placements)'
SELECT addition, outcome(statements, result) FROM (VALUES
    ('nothing', '', 'true'),
    ('plain index', 'CREATE UNIQUE INDEX ON p_placements (item)', 'true'),
    ('other indexes', 'CREATE INDEX ON p_placements USING hash (item); CREATE INDEX ON p_space USING brin (fill)', 'true'),
    ('index on an element', 'SET LOCAL enable_seqscan = off; CREATE INDEX ON p_placements ((origin[2]));
        CREATE INDEX ON p_placements ((extent[3]))',
        $$(SELECT count(*) FROM p_placements WHERE origin[2] >= 0) = (SELECT count(*) FROM things)$$),
    ('dropped column', 'ALTER TABLE p_placements ADD x int; ALTER TABLE p_placements DROP x', 'true'),
    ('generated column', 'ALTER TABLE p_placements ADD host text GENERATED ALWAYS AS (''h'' || bin::text) STORED',
        $$(SELECT bool_and(host = 'h' || bin) FROM p_placements)$$),
    ('cascade from the placements', $$CREATE TABLE tags (pool int, item text, FOREIGN KEY (pool, item) REFERENCES p_placements
        ON DELETE CASCADE); INSERT INTO tags VALUES (1, '15')$$, 'NOT EXISTS (TABLE tags)'),
    ('foreign key to hosts', 'CREATE TABLE hosts AS SELECT generate_series(1, 99) AS id; ALTER TABLE hosts ADD PRIMARY KEY (id);
        ALTER TABLE p_placements ADD FOREIGN KEY (bin) REFERENCES hosts', 'true'),
    ('violated check', 'ALTER TABLE p_placements ADD CHECK (pool = 1)', 'true'),

    ('log marks the moved item', trigger_on('AFTER INSERT ON p_migrations',
        'UPDATE p_placements SET marks = marks + 1 WHERE item = NEW.item'),
        '(SELECT bool_and(marks > 0) FROM p_placements WHERE item IN (SELECT item FROM p_migrations))'),
    ('log marks every item', trigger_on('BEFORE INSERT ON p_migrations', 'UPDATE p_placements SET marks = marks + 1'), :'marked'),
    ('log marks the state', trigger_on('AFTER INSERT ON p_migrations',
        'UPDATE p_space SET marks = marks + 1; UPDATE p_pools SET marks = marks + 1'), '(SELECT bool_and(marks > 0) FROM p_pools)'),
    ('state marks the items', trigger_on('AFTER UPDATE ON p_space', 'UPDATE p_placements SET marks = marks + 1'), :'marked'),
    ('a departure marks the rest', trigger_on('AFTER DELETE ON p_placements', 'UPDATE p_placements SET marks = marks + 1'), :'marked'),
    ('a move marks itself', trigger_on('BEFORE UPDATE ON p_placements', 'NEW.marks := OLD.marks + 1'), :'marked'),
    ('log is consumed', trigger_on('AFTER INSERT ON p_migrations', 'DELETE FROM p_migrations'), 'NOT EXISTS (TABLE p_migrations)'),
    ('log gets another time', trigger_on('BEFORE INSERT ON p_migrations', $$NEW.moved_at := 'epoch'$$),
        $$(SELECT max(moved_at) = 'epoch' FROM p_migrations)$$),
    ('log rounds the time', 'ALTER TABLE p_migrations ALTER moved_at TYPE timestamptz(0)',
        $$(SELECT bool_and(moved_at = date_trunc('second', moved_at)) FROM p_migrations)$$),

    ('trigger picks the bin', trigger_on('BEFORE INSERT ON p_placements', 'NEW.bin := 77'), 'true'),
    ('trigger moves the item on', trigger_on('AFTER UPDATE ON p_placements', 'UPDATE p_placements SET bin = 77 WHERE item = NEW.item'), 'true'),
    ('trigger skips an arrival', trigger_on('BEFORE INSERT ON p_placements', 'RETURN NULL'), 'true'),
    ('trigger skips a departure', trigger_on('BEFORE DELETE ON p_placements', 'RETURN NULL'), 'true'),
    ('trigger deletes an arrival', trigger_on('AFTER INSERT ON p_placements', 'DELETE FROM p_placements WHERE item = NEW.item'), 'true'),
    ('trigger changes the state', trigger_on('BEFORE UPDATE ON p_space', 'NEW.room := 0'), 'true'),
    ('trigger changes the counters', trigger_on('BEFORE UPDATE ON p_pools', 'NEW.cost := 0'), 'true'),
    ('log tells another bin', trigger_on('BEFORE INSERT ON p_migrations', 'NEW.to_bin := 77'), 'true'),
    ('log deletes the placement', trigger_on('AFTER INSERT ON p_migrations', 'DELETE FROM p_placements WHERE item = NEW.item'), 'true'),
    ('log resizes the item', trigger_on('AFTER INSERT ON p_migrations', $$UPDATE things SET size = '{1,1}' WHERE id = NEW.item$$), 'true'),
    ('rule skips a departure', 'CREATE RULE r AS ON DELETE TO p_placements DO INSTEAD NOTHING', 'true'),
    ('extent is rounded', 'ALTER TABLE p_placements ALTER extent TYPE numeric(6,1)[]', 'true'),
    ('log rounds the extent', 'ALTER TABLE p_migrations ALTER to_extent TYPE numeric(6,1)[]', 'true'),
    ('key is too short', 'ALTER TABLE p_placements ALTER item TYPE varchar(3)', 'true'),

    ('publication', 'CREATE PUBLICATION pub FOR TABLE p_placements WHERE (pool = 1), p_pools, p_space', 'true'),
    ('filter outside the identity', 'CREATE PUBLICATION pub FOR TABLE p_placements WHERE (bin = 1)', 'true'),
    ('the same with a full identity', 'CREATE PUBLICATION pub FOR TABLE p_placements WHERE (bin = 1);
        ALTER TABLE p_placements REPLICA IDENTITY FULL', 'true'),
    ('columns without the identity', 'CREATE PUBLICATION pub FOR TABLE p_space (fill)', 'true'),
    ('no identity', 'CREATE PUBLICATION pub FOR TABLE p_pools; ALTER TABLE p_pools REPLICA IDENTITY NOTHING', 'true')
) AS additions (addition, statements, result);

-- A large insert sorts its index entries, on disk if need be. Each index gets them all.
CREATE INDEX ON p_placements ((origin[2]));
CREATE INDEX ON p_placements (item DESC);
SET maintenance_work_mem = '1MB';
SELECT robustpack.set_options('p', '{"effort": "fast"}');
INSERT INTO things SELECT i, ARRAY[1 + i % 4, 1 + i % 3], 1 + i % 2 FROM generate_series(101, 50000) i;
SET enable_seqscan = off;
SELECT (SELECT count(*) FROM p_placements WHERE origin[2] >= 0) AS by_origin,
       (SELECT count(*) FROM p_placements WHERE item > '') AS by_item,
       (SELECT count(*) FROM p_placements WHERE pool IN (1, 2) AND bin > 0) AS by_bin,
       (SELECT count(*) FROM p_placements WHERE pool IN (1, 2) AND apart IS NULL) AS by_group;
RESET enable_seqscan;

DROP FUNCTION outcome, trigger_on;
DROP TABLE things;

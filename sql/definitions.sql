-- A packing's definition is a trigger, which follows its spec and the names of its tables.
CREATE TABLE things (id int PRIMARY KEY, size int, secret int);
SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'things', '{size}');
SELECT robustpack.set_options('p', '{"epsilon": 0.25}');
ALTER TABLE p_space RENAME TO "free space";
\pset tuples_only
\pset format unaligned
SELECT pg_get_triggerdef(oid) AS definition FROM pg_trigger WHERE tgname = 'p_rp_spec' \gset
\echo :definition

-- It cannot be dropped, and changes only with the packing.
\set VERBOSITY terse
DROP TRIGGER p_rp_spec ON p_bins;
SELECT replace(:'definition', 'CREATE', 'CREATE OR REPLACE') AS again \gset
:again;
SELECT replace(:'again', '0.25', '0.5') AS changed \gset
:changed;

-- Making one registers a packing, so it must be whole, and name only one's own, unused tables.
CREATE TRIGGER odd BEFORE INSERT ON p_bins EXECUTE FUNCTION robustpack.definition('q');
CREATE TRIGGER odd BEFORE INSERT ON p_bins WHEN ('{things}'::regclass[] IS NULL)
    EXECUTE FUNCTION robustpack.definition('q', '1', '{}', '{}');
SELECT replace(replace(:'definition', '''p''', '''q'''), 'p_rp', 'q_rp') AS twin \gset
:twin;

CREATE ROLE regress_guest;
GRANT ALL ON things, p_bins, p_placements TO regress_guest;
SET ROLE regress_guest;
:twin;

-- The right to make triggers does not let a role choose the tracked columns, or replace a guard.
CREATE TRIGGER a BEFORE UPDATE OF id, secret ON things WHEN (false) EXECUTE FUNCTION robustpack.track('p');
CREATE OR REPLACE TRIGGER p_rp_columns BEFORE UPDATE OF id, secret ON things WHEN (false)
    EXECUTE FUNCTION robustpack.track('p');
CREATE OR REPLACE TRIGGER p_rp_edit AFTER DELETE ON p_placements FOR EACH ROW EXECUTE FUNCTION robustpack.guard('p');
RESET ROLE;

-- A row for the registry is checked before its statement can use it.
GRANT INSERT ON robustpack.packings TO regress_guest;
SET ROLE regress_guest;
CREATE TEMPORARY TABLE mine ();
INSERT INTO robustpack.packings
SELECT (jsonb_populate_record(p, '{"name": "q", "items": "mine", "placements": "mine"}')).*
FROM robustpack.packings p RETURNING 1 / (format - 1);
DROP TABLE mine;
RESET ROLE;
DROP OWNED BY regress_guest;
DROP ROLE regress_guest;

-- A dump's settings let a trigger or an index go, as --clean needs, with a warning.
-- The packing stays, verify() names what it lacks, and resync() makes that anew.
\set like_a_dump 'SELECT set_config(''search_path'', '''', false), set_config(''check_function_bodies'', ''off'', false)'
\set as_usual 'RESET search_path \\; RESET check_function_bodies'
INSERT INTO things VALUES (1, 6);
:like_a_dump;
DROP TABLE public.p_repacks;
DROP VIEW public.p_bins;
ALTER TABLE public.p_placements DROP COLUMN arrival;
DROP TRIGGER p_rp_insert ON public.things;
DROP TRIGGER p_rp_edit ON public.p_pools;
DROP TRIGGER p_rp_spec ON public.p_bins;
:as_usual;
INSERT INTO things VALUES (2, 6);
SELECT * FROM robustpack.verify('p');
SELECT robustpack.resync('p');
:like_a_dump;
DROP INDEX public.p_placements_bin_idx;
:as_usual;
SELECT * FROM robustpack.verify('p');
SELECT robustpack.resync('p');

-- A packing that has its state takes rows under those settings as under any others.
:like_a_dump;
INSERT INTO public.things VALUES (3, 6);
UPDATE public.things SET size = 7 WHERE id = 1;
DELETE FROM public.things WHERE id = 2;
SELECT items, (SELECT count(*) FROM robustpack.verify('p')) FROM robustpack.status;

-- One that has none may be about to get it from the dump, and says so.
CREATE TABLE public.vms (zone int, id int, cpu int, PRIMARY KEY (zone, id)) PARTITION BY LIST (zone);
SELECT robustpack.create_packing('q', robustpack.spec('vector', '{10}'), 'public.vms', '{cpu}', pool => 'zone');
CREATE TABLE public.vms_1 PARTITION OF public.vms DEFAULT;
INSERT INTO public.vms VALUES (1, 1, 1);
SELECT robustpack.resync('q');

-- The partition has its triggers, and they make way if a dump of it brings the same.
CREATE TRIGGER q_rp_after AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON public.vms_1
    EXECUTE FUNCTION robustpack.track('q');
TRUNCATE public.vms_1;
SELECT items, (SELECT count(*) FROM robustpack.verify('q')) FROM robustpack.status WHERE packing = 'q';

-- If a packing is not registered, drop_packing() clears its tables of what is left.
BEGIN;
DELETE FROM robustpack.packings WHERE name = 'q';
SELECT robustpack.drop_packing('q');
SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'q\_rp\_%';
ROLLBACK;

-- A table that is whole still takes its packing with it.
DROP TABLE public.things, public.vms;
:as_usual;
SELECT count(*), to_regclass('p_placements') FROM robustpack.packings;

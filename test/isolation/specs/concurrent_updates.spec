# Under concurrent_updates, an UPDATE that sets no tracked column neither waits for writers nor holds them up.

setup
{
  CREATE TABLE jobs (
      id int PRIMARY KEY, cpus int, size int GENERATED ALWAYS AS (2 * cpus) STORED, seen int DEFAULT 0);
  CREATE TABLE tasks (id int PRIMARY KEY, seen int DEFAULT 0, size int) PARTITION BY RANGE (id);
  CREATE TABLE tasks_all (size int, id int NOT NULL, seen int);
  ALTER TABLE tasks ATTACH PARTITION tasks_all DEFAULT;
  INSERT INTO jobs VALUES (1, 1), (2, 1);
  INSERT INTO tasks VALUES (1, 0, 1), (2, 0, 1);
  DO $$ BEGIN
      PERFORM robustpack.create_packing(
          items::text, robustpack.spec('vector', ARRAY[10], options => jsonb_build_object('concurrent_updates', true)), items, ARRAY['size'])
      FROM unnest(ARRAY['jobs', 'tasks']::regclass[]) items;
  END $$;
  CREATE FUNCTION grow() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.size := 9; RETURN NEW; END $$;
  CREATE TRIGGER grow BEFORE UPDATE ON tasks FOR EACH ROW WHEN (NEW.seen < 0) EXECUTE FUNCTION grow();
}

teardown
{
  DROP TABLE jobs, tasks;
  DROP FUNCTION grow;
}

session writer
step write { BEGIN; UPDATE jobs SET cpus = 2 WHERE id = 1; UPDATE tasks SET size = 2 WHERE id = 1; }
step commit { COMMIT; }
step turn_off { DO $$ BEGIN PERFORM robustpack.set_options('jobs', jsonb_build_object('concurrent_updates', false)); END $$; }
step check
{
  SELECT name, (SELECT count(*) FROM robustpack.verify(name)) AS faults FROM robustpack.packings ORDER BY name;
}

session worker
step begin { BEGIN; }
step beat { UPDATE jobs SET seen = 1 WHERE id = 2; }
step beat_in_partition { UPDATE tasks SET seen = 1 WHERE id = 2; UPDATE tasks_all SET seen = 2 WHERE id = 2; }
step set_source { UPDATE jobs SET cpus = 3 WHERE id = 2; }
step set_in_partition { UPDATE tasks_all SET size = size WHERE id = 2; }
step set_by_trigger { UPDATE tasks SET seen = -1 WHERE id = 2; }
step end { COMMIT; }

permutation write beat beat_in_partition commit check
permutation begin beat beat_in_partition write commit end check

# These change an item, or may, so they wait.
permutation write set_source commit check
permutation write set_in_partition commit check
permutation write set_by_trigger commit check

permutation turn_off write beat commit check

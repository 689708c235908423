# With "notify", a transaction that logs migrations tells listeners once, when it commits.

setup
{
  CREATE TABLE vms (id int PRIMARY KEY, cpu int);
  INSERT INTO vms VALUES (1, 5), (2, 5);
  SELECT FROM robustpack.create_packing('loud', robustpack.spec('vector', ARRAY[10], notify => true), 'vms', ARRAY['cpu']);
  SELECT FROM robustpack.create_packing('quiet', robustpack.spec('vector', ARRAY[10]), 'vms', ARRAY['cpu']);
  CREATE TABLE jobs (id int PRIMARY KEY, cpu int);
  INSERT INTO jobs VALUES (1, 6), (2, 6);
  SELECT FROM robustpack.create_packing(
    'queue', robustpack.spec('vector', ARRAY[10], max_bins => 1, notify => true, options => jsonb_build_object('partial', true)),
    'jobs', ARRAY['cpu']);
}

teardown { DROP TABLE vms, jobs; }

session listener
setup       { LISTEN robustpack; }
step listen { SELECT EXISTS (TABLE loud_migrations) AS loud, EXISTS (TABLE quiet_migrations) AS quiet; }
teardown    { UNLISTEN *; }

session writer
setup            { BEGIN; }
step insert      { INSERT INTO vms VALUES (3, 10); }
step outgrow     { UPDATE vms SET cpu = 6 WHERE id = 1; }
step drain       { SELECT count(*) > 0 AS moved FROM robustpack.drain_bin('loud', 1); }
step finish_job  { DELETE FROM jobs WHERE id = (SELECT item FROM queue_placements WHERE bin = 1); }
step savepoint   { SAVEPOINT s; }
step rollback_to { ROLLBACK TO s; }
step commit      { COMMIT; }
step rollback    { ROLLBACK; }

permutation outgrow drain listen commit listen

# Nothing has moved.
permutation insert commit listen
permutation outgrow rollback listen
permutation savepoint outgrow rollback_to commit listen

# A move that is made again after a rollback is announced.
permutation savepoint outgrow rollback_to outgrow commit listen

# A waiting item is placed.
permutation finish_job commit listen

# A worker updates a column that was added to the placements. A writer waits for it and goes on
# with the new version of the row, or under REPEATABLE READ fails as any UPDATE would.

setup
{
  CREATE TABLE vms (id int PRIMARY KEY, cpu int);
  INSERT INTO vms VALUES (1, 5), (2, 5);
  SELECT FROM robustpack.create_packing('p', robustpack.spec('vector', ARRAY[10]), 'vms', ARRAY['cpu']);
  SELECT FROM robustpack.create_packing('plain', robustpack.spec('vector', ARRAY[10]), 'vms', ARRAY['cpu']);
  ALTER TABLE p_placements ADD seen int DEFAULT 0;
  ALTER TABLE p_space ADD seen int DEFAULT 0;
  ALTER TABLE p_pools ADD seen int DEFAULT 0;
  CREATE INDEX ON p_placements (seen);
}

teardown { DROP TABLE vms; }

session worker
setup            { BEGIN; }
step mark        { UPDATE p_placements SET seen = seen + 1; }
step mark_space  { UPDATE p_space SET seen = seen + 1; }
step mark_pool   { UPDATE p_pools SET seen = seen + 1; }
step touch_plain { UPDATE plain_placements SET step = step + 1; }
step done        { COMMIT; }

session writer
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step delete     { DELETE FROM vms WHERE id = 1; }
step outgrow    { UPDATE vms SET cpu = 6; }
step drain      { SELECT count(*) AS moves FROM robustpack.drain_bin('p', 1); }
step commit     { COMMIT; }
step check      { SELECT sum(seen) AS seen, (SELECT count(*) FROM robustpack.verify('p')) +
                         (SELECT count(*) FROM robustpack.verify('plain')) AS faults FROM p_placements; }

permutation mark delete done check
permutation mark outgrow done check
permutation mark drain done check
permutation mark_space outgrow done check
permutation mark_pool outgrow done check
permutation touch_plain delete done check
permutation touch_plain outgrow done check
permutation mark repeatable delete done commit check

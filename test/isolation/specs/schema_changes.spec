# A schema change of one partition waits for no other, and an edit is resynced beside writers.

setup
{
  CREATE TABLE vms (id int PRIMARY KEY, cpu int) PARTITION BY RANGE (id);
  CREATE TABLE low PARTITION OF vms FOR VALUES FROM (0) TO (100);
  CREATE TABLE high PARTITION OF vms FOR VALUES FROM (100) TO (200);
  CREATE INDEX spare ON high (cpu);
  CREATE TABLE later (LIKE vms);
  INSERT INTO vms VALUES (1, 6), (2, 6), (3, 4);
  SELECT FROM robustpack.create_packing('hosts', robustpack.spec('vector', ARRAY[10]), 'vms', ARRAY['cpu']);
}

teardown { DROP TABLE IF EXISTS vms, later; }

session holder
step lock_low   { BEGIN; LOCK low; }
step lock_space { BEGIN; LOCK hosts_space; }
step h_begin    { BEGIN; }
step h_insert   { INSERT INTO vms VALUES (4, 4); }
step h_commit   { COMMIT; }

session owner
step alter_high   { ALTER TABLE high ADD CHECK (cpu > 0); ALTER TABLE high RENAME TO higher; DROP INDEX spare; }
step attach       { ALTER TABLE vms ATTACH PARTITION later FOR VALUES FROM (200) TO (300); }
step alter_log    { ALTER TABLE hosts_migrations ADD done boolean; }
step empty_pools  { DELETE FROM vms; SELECT FROM robustpack.create_packing('zones', robustpack.spec('vector', ARRAY[10]), 'vms', ARRAY['cpu'], pool => 'cpu'); }
step write_high   { INSERT INTO high VALUES (100, 1); }
step o_begin      { BEGIN; }
step o_edit       { UPDATE hosts_placements SET bin = 3 - bin WHERE item = 3; }
step o_insert     { INSERT INTO vms VALUES (5, 1); }
step o_commit     { COMMIT; }
step check        { SELECT items, ARRAY(SELECT detail FROM robustpack.verify('hosts')) AS faults FROM robustpack.status; }

permutation lock_low alter_high attach h_commit check
permutation lock_space alter_high alter_log h_commit check

# Nor does the first write to a packing that has no pool yet.
permutation empty_pools lock_low write_high h_commit

# The writer fills the bin that the edit has chosen, before the edit commits or after.
permutation o_begin o_edit h_insert o_commit check
permutation o_begin o_edit h_begin h_insert o_commit h_commit check

# An editor who has the writers' turn does not deadlock with one who waits for it.
permutation o_begin o_insert o_edit h_insert o_commit check

# While a session holds an old snapshot, writes read no more index entries as they go on, and pack as ever.

use strict;
use warnings;

use Harness qw(start_node connect_to value is_sound);
use Test::More;

my $node = start_node('old_snapshot', 'autovacuum = off');
my ($db, $other, $reader) = map { connect_to($node) } 1 .. 3;
my $next = 1;

# The twin gets the same writes. Its added columns keep it to the indexes.
$db->do(
	"CREATE EXTENSION robustpack;
	 CREATE TABLE things (id int PRIMARY KEY, size int[], team int);
	 CREATE FUNCTION thing(i int) RETURNS things LANGUAGE sql
	     RETURN (i, ARRAY[1 + i * 37 % 41, 1 + i * i % 43], nullif(i % 40, 0))::things;
	 CREATE PROCEDURE replace_things(first int, count int) LANGUAGE plpgsql AS \$\$ BEGIN
	     FOR i IN first .. first + count - 1 LOOP
	         INSERT INTO things SELECT * FROM thing(i + 60);
	         BEGIN
	             DELETE FROM things WHERE id = i + 30;
	             RAISE no_data_found;
	         EXCEPTION WHEN no_data_found THEN NULL;
	         END;
	         DELETE FROM things WHERE id = i;
	         COMMIT;
	     END LOOP;
	 END \$\$;
	 SELECT robustpack.create_packing(name, robustpack.spec('bin', '{100,100}', effort => 'fast'),
	                                  'things', '{size}', apart => 'team')
	 FROM unnest('{p,twin}'::text[]) name;
	 ALTER TABLE twin_placements ADD note text;
	 ALTER TABLE twin_space ADD note text;
	 INSERT INTO things SELECT t.* FROM generate_series(1, 60) i, thing(i) t");

sub replace
{
	my ($session, $count) = @_;

	$session->do("CALL replace_things($next, $count)");
	$next += $count;
	return;
}

sub entries_read
{
	$db->do('SELECT pg_stat_force_next_flush()');
	return value($db, "SELECT sum(idx_tup_read) FROM pg_stat_user_indexes WHERE relname LIKE 'p\\_%'");
}

sub entries_for_writes
{
	my $before = entries_read();

	replace($db, 100);
	return entries_read() - $before;
}

sub directories
{
	my ($session) = @_;

	return value($session, "SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'robustpack directory'");
}

sub packs_as_twin
{
	my ($name) = @_;
	my $columns = 'item, bin, origin, step';

	is(value($db, "SELECT count(*) FROM (SELECT $columns FROM p_placements EXCEPT SELECT $columns FROM twin_placements) d"),
		0, $name);
	return is_sound($db, "$name: both are sound");
}

$reader->do('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
my $early = entries_for_writes();
replace($db, 500);
cmp_ok(entries_for_writes(), '<', $early, 'late writes read no more than early ones');
cmp_ok(directories($db), '>', 0, 'the writer keeps directories');
packs_as_twin('one writer');

replace($other, 3);
replace($db, 100);
packs_as_twin('after another writer');

# Rows get new addresses, without a word to the packing.
cmp_ok(directories($db), '>', 0, 'the writer has made them again');
$other->do('SET session_replication_role = replica; UPDATE p_space SET room = room WHERE id % 2 = 0');
$other->do('UPDATE p_placements SET step = step WHERE item % 2 = 0; RESET ALL');
replace($db, 100);
packs_as_twin('after updates that change nothing');

# A vector's departure searches nothing, so only every other transaction meets dead entries.
$other->do(
	"CREATE TABLE vms (id int PRIMARY KEY, size int[]);
	 SELECT robustpack.create_packing('hosts', robustpack.spec('vector', '{100,100}', deferred => true), 'vms', '{size}')");
$other->do(
	'DO $$ BEGIN FOR i IN 1 .. 1500 LOOP
	     INSERT INTO vms VALUES (i, (thing(i)).size); COMMIT; DELETE FROM vms WHERE id = i - 200; COMMIT;
	 END LOOP; END $$');
cmp_ok(directories($other), '>', 0, 'a writer of one row at a time keeps a directory too');

$reader->do('COMMIT');
$other->do('VACUUM');
replace($db, 1);
is(directories($db), 0, 'they go once the dead rows have');
replace($db, 50);
packs_as_twin('after VACUUM');

done_testing();

# Other sessions at work on a packing's tables: updating added columns, and building an index.

use strict;
use warnings;

use Harness qw(start_node connect_to value sqlstate send_query sqlstate_of_sent wait_until is_sound);
use Test::More;

my $transactions = $ENV{WRITER_TRANSACTIONS} // 500;
my $node = start_node('additions', 'deadlock_timeout = 20ms');
my $db = connect_to($node);

$db->do(
	"CREATE EXTENSION robustpack;
	 CREATE TABLE jobs (id int PRIMARY KEY, size int);
	 SELECT robustpack.create_packing('p', robustpack.spec('vector', '{10}'), 'jobs', '{size}');
	 ALTER TABLE p_placements ADD seen bigint DEFAULT 0;
	 ALTER TABLE p_space ADD seen bigint DEFAULT 0;
	 CREATE INDEX ON p_placements (seen);
	 CREATE INDEX ON p_space (seen)");

# An update of one row holds one lock, so under READ COMMITTED nobody may fail.
for my $level ('READ COMMITTED', 'SERIALIZABLE')
{
	my $tries = $level eq 'SERIALIZABLE' ? 100_000 : 1;
	my $suffix = $level =~ s/\W/_/r;
	my $draw = "\\set id random(1, 6)\n\\set size random(1, 7)\n";
	my $total = 4 * $transactions;

	$node->pgbench(
		"--no-vacuum --client=4 --transactions=$transactions --max-tries=$tries --random-seed=1",
		0,
		[qr{processed: $total/$total}],
		[qr/^(?!.*error)/s],
		$level,
		{   "write_$suffix\@2" => "$draw BEGIN ISOLATION LEVEL $level;
				DELETE FROM jobs WHERE id = :id % 6 + 1;
				INSERT INTO jobs VALUES (:id, :size) ON CONFLICT (id) DO UPDATE SET size = excluded.size;
				COMMIT;",
			"mark_$suffix\@4" => "$draw UPDATE p_placements SET seen = seen + 1 WHERE item = :id;",
			"mark_space_$suffix\@1" => "$draw UPDATE p_space SET seen = seen + 1 WHERE id = :id;"
		});
	is_sound($db, "$level: the packing is sound");
}

# A unique index that is being built takes entries before it is valid, and they must be checked.
my ($holder, $builder, $writer) = map { connect_to($node) } 1 .. 3;

sub wait_for_phase
{
	my ($phase) = @_;

	return wait_until($db,
		"SELECT phase = ? AND pg_blocking_pids(pid) <> '{}' FROM pg_stat_progress_create_index",
		"waiting for writers before $phase");
}

$db->do(
	"CREATE TABLE vms (zone text, id int, size int, PRIMARY KEY (zone, id));
	 SELECT robustpack.create_packing('zoned', robustpack.spec('vector', '{10}'), 'vms', '{size}', pool => 'zone');
	 INSERT INTO vms VALUES ('east', 1, 5)");
$holder->do('BEGIN; LOCK zoned_placements IN ROW EXCLUSIVE MODE');
send_query($builder, 'CREATE UNIQUE INDEX CONCURRENTLY ON zoned_placements (item)');
wait_for_phase('build');
$writer->do("BEGIN; INSERT INTO vms VALUES ('west', 1, 5)");
$holder->do('COMMIT');
wait_for_phase('validation');
is(sqlstate($writer, "SELECT robustpack.drain_bin('zoned', 1, 'west')"), '23505', 'a move meets the new index');
$writer->do('ROLLBACK');
is(sqlstate_of_sent($builder), 'ok', 'the index is built');
is(value($db, 'SELECT count(*) FROM zoned_placements'), 1, 'it holds no duplicate');
is_sound($db, 'the packings are sound');

done_testing();

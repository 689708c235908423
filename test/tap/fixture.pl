# The dump of each released version opens whole, moves nothing by itself, and keeps its bounds.
# Which places later writes choose is left open.

use strict;
use warnings;

use Harness qw(start_node connect_to value column is_sound);
use PostgreSQL::Test::Utils;
use Test::More;

my $node = start_node('fixture');
my @dumps = glob 'test/fixtures/*.sql';
my $placements = 'SELECT (pool, item, bin)::text FROM hosts_placements ORDER BY 1';

sub dumped_placements
{
	my ($dump) = @_;
	my ($rows) = slurp_file($dump) =~ /^COPY public.hosts_placements .*?\n(.*?)^\\\.$/ms;
	my @placements = sort map { '(' . join(',', (split /\t/)[ 0 .. 2 ]) . ')' } split /\n/, $rows;

	return @placements;
}

ok(@dumps > 0, 'there is a dump');
for my $dump (@dumps)
{
	$node->safe_psql('postgres', 'DROP DATABASE IF EXISTS restored WITH (FORCE); CREATE DATABASE restored');
	$node->safe_psql('restored', slurp_file($dump));

	my $db = connect_to($node, 'restored');
	is_sound($db, "$dump is sound");
	is_deeply([ column($db, $placements) ], [ dumped_placements($dump) ], 'each item is where the dump says');
	is_deeply(
		[ column($db, 'SELECT DISTINCT problem FROM robustpack.status WHERE items > 0 ORDER BY 1') ],
		[qw(bin cube_bin cube_strip strip vector)],
		'it has items for every problem');

	my @placed = column($db, $placements);
	$db->do('SELECT robustpack.resync(name) FROM robustpack.packings');
	is_deeply([ column($db, $placements) ], \@placed, 'resync() has nothing to move');

	my $last_seq = value($db, 'SELECT max(seq) FROM hosts_migrations');
	$db->do('DELETE FROM hosts_migrations');
	for my $round (1 .. 3)
	{
		$db->do('SELECT churn()');
		is_sound($db, "it is sound after round $round of writes");
		is(value($db, 'SELECT count(*) FROM robustpack.status WHERE migration_factor > migration_limit OR lower_bound > cost'),
			0, 'and keeps its bounds');
	}
	cmp_ok(value($db, 'SELECT min(seq) FROM hosts_migrations'), '>', $last_seq, 'seq goes on rising');
}

done_testing();

# The example worker brings hosts to the packing, and never overfills one on the way.

use strict;
use warnings;

use IPC::Run;
use List::Util qw(sum0);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

my $node = PostgreSQL::Test::Cluster->new('worker');
$node->init;
$node->start;
$node->safe_psql('postgres', slurp_file('examples/worker/schema.sql'));

local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ($node->host, $node->port, 'postgres');
my @worker = ($^X, 'examples/worker/worker.pl');
my @capacity = (64, 256);
my (%size_of, %host_of, %done);
my @faults;

sub add_vms
{
	my ($count) = @_;
	my $rows = $node->safe_psql(
		'postgres', "INSERT INTO vms (cpu, ram_gb)
		             SELECT 2 << i % 5, (2 << i % 5) * (1 + i % 7) FROM generate_series(1, $count) i
		             RETURNING id, cpu, ram_gb");

	for (split /\n/, $rows)
	{
		my ($vm, @size) = split /\|/;
		$size_of{$vm} = \@size;
	}
	return;
}

sub is_overfull
{
	my ($host) = @_;
	my @sizes = map { $size_of{$_} } grep { $host_of{$_} == $host } keys %host_of;

	for my $resource (0 .. $#capacity)
	{
		return 1 if sum0(map { $_->[$resource] } @sizes) > $capacity[$resource];
	}
	return 0;
}

# Plays the hosts' part.
sub carry_out
{
	my ($commands) = @_;

	for my $command (split /\n/, $commands)
	{
		my ($action, $vm, $host) = split ' ', $command;

		push @faults, "$command: out of turn" if $action eq 'start' xor not exists $host_of{$vm};
		$host_of{$vm} = $host;
		delete $host_of{$vm} if $action eq 'stop';
		push @faults, "$command: overfull" if is_overfull($host);
		$done{$action}++;
	}
	return;
}

sub hosts_match_packing
{
	my ($when) = @_;

	return is(
		join("\n", map { "$_|$host_of{$_}" } sort { $a <=> $b } keys %host_of),
		$node->safe_psql('postgres', 'SELECT item, bin FROM hosts_placements ORDER BY item'),
		"every VM runs where it is placed $when");
}

# The worker lags by several steps, so VMs also move and leave before they have started.
for my $round (1 .. 3)
{
	for my $divisor (2, 3)
	{
		add_vms(150);
		$node->safe_psql('postgres', "DELETE FROM vms WHERE (id / $round) % $divisor = 0");
	}
	add_vms(40);
	carry_out((run_command([ @worker, '--once', 'echo' ]))[0]);
	hosts_match_packing("after round $round");
}
is_deeply([ sort keys %done ], [qw(move start stop)], 'VMs were started, moved and stopped');

# The arrival's step may move other VMs first.
add_vms(1);
my $list_tasks = 'SELECT action FROM tasks ORDER BY action';
my $tasks = $node->safe_psql('postgres', $list_tasks);
like($tasks, qr/\A(move\n)*start\z/, 'an arrival makes one task to start it');
command_fails_like([ @worker, '--once', 'false' ], qr/could not (move|start)/, 'a failed command stops the worker');
is($node->safe_psql('postgres', $list_tasks), $tasks, 'its task is kept');

my $commands = PostgreSQL::Test::Utils::tempdir() . '/commands';
my $listener = IPC::Run::start([ @worker, 'echo' ], '>', $commands);
my $is_idle = 'SELECT NOT EXISTS (TABLE tasks)';
ok($node->poll_query_until('postgres', $is_idle), 'a new worker catches up');
command_fails_like([ @worker, '--once', 'echo' ], qr/another worker/, 'a second worker is refused');

$node->safe_psql('postgres', "SELECT robustpack.drain_bin('hosts', (SELECT min(bin) FROM hosts_placements))");
ok($node->poll_query_until('postgres', $is_idle), 'a drain wakes the worker');
add_vms(5);
ok($node->poll_query_until('postgres', $is_idle), 'so do arrivals');
$listener->kill_kill;

carry_out(slurp_file($commands));
hosts_match_packing('in the end');
is_deeply(\@faults, [], 'no host was ever overfull');

done_testing();

<?php

namespace Keyward\Tests\Audit;

final class CommandTest extends AuditTestCase
{
    public function test_it_lists_filters_and_counts(): void
    {
        $this->add_entries(60, ['credential_id' => 'k1']);
        $this->add_entries(1, ['outcome' => 'refused', 'name' => 'revoked', 'user_id' => 1, 'client_id' => 'c1']);

        $this->assertCount(50, json_decode($this->wp('keyward', 'log', '--format=json')->stdout()));
        $this->assertSame("60\n", $this->wp('keyward', 'log', '--credential=k1', '--format=count')->stdout());
        $this->assertSame(
            "revoked\n",
            $this->wp('keyward', 'log', '--actor=admin', '--client=c1', '--field=name')->stdout(),
        );
        $this->assertStringContainsString('revoked', $this->wp('keyward', 'log', '--limit=1')->stdout());
    }

    /**
     * @testWith ["--limit=0", "whole number from 1"]
     *           ["--from=yesterday", "YYYY-MM-DD"]
     */
    public function test_a_bad_option_names_its_cause(string $option, string $cause): void
    {
        $run = $this->wp('keyward', 'log', $option);

        $this->assertSame(1, $run->status());
        $this->assertStringContainsString($cause, $run->stderr());
    }
}

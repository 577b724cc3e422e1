<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;
use Keyward\Tests\Support\Process;

/** Unlike latency, this includes the work that follows the response: the audit log's write. */
function throughput(): Generator
{
    $stage = new Stage();
    $loads = ['floor' => Stage::FLOOR, 'accepted' => $stage->accepted, 'refused' => $stage->unknown];
    $rates = array_fill_keys(array_keys($loads), []);
    for ($round = 0; $round < 5; $round++) {
        foreach ($loads as $name => $headers) {
            $header = key($headers) . ': ' . current($headers);
            $output = Process::run(['wrk', '-t1', '-c8', '-d3s', '-H', $header, $stage->site->url . Stage::POST]);
            if (str_contains($output, 'Non-2xx') !== ($name === 'refused')) {
                throw new \RuntimeException("Wrong statuses for the {$name} load:\n{$output}");
            }
            $rates[$name][] = (float) explode('Requests/sec:', $output)[1];
            $stage->site->settle();
        }
    }
    $stage->site->stop();

    foreach ($rates as $name => $samples) {
        yield ["wrk, 8 connections: {$name}", sprintf('%.0f requests a second', Stage::median($samples)), '', null];
    }
}

<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;

/** Each lasts until the first callback of its hook. The last lasts until the client has the response. */
const PHASES = [
    'core' => 'muplugins_loaded',
    'plugins' => 'plugins_loaded',
    'lookup' => 'init',
    'init' => 'rest_authentication_errors',
    'gate' => 'rest_dispatch_request',
    'handler' => 'rest_request_after_callbacks',
];

/** Where the added time is spent. A short phase has far less noise than the whole request. */
function phases(Stage $stage): Generator
{
    $plugin = $stage->site->mu_plugin('$phases = ' . var_export(PHASES, true) . <<<'PHP'
        ;
        foreach ($phases as $name => $hook) {
            add_filter($hook, function ($value) use ($name) {
                $GLOBALS['ends'][$name] ??= hrtime(true);
                return $value;
            }, PHP_INT_MIN);
        }
        header_register_callback(fn() => header('X-Ends: ' . json_encode($GLOBALS['ends'])));
        PHP);
    $timer = static function (array $headers) use ($stage): callable {
        $request = $stage->site->http()->prepare('GET', Stage::POST, null, $headers);

        return static function () use ($stage, $request): array {
            $start = hrtime(true);
            $response = curl_exec($request);
            $end = hrtime(true);
            $stage->finish($request, 200);
            preg_match('/^X-Ends: (.+)/m', $response, $found);
            $ends = [...json_decode($found[1], true), 'reply' => $end];

            return array_map(static fn($to, $from) => ($to - $from) / 1e6, $ends, [
                $start,
                ...array_slice($ends, 0, -1),
            ]);
        };
    };
    $ms = Stage::race(
        array_map($timer, [
            'floor' => Stage::FLOOR,
            'empty' => Stage::EMPTY_PLUGIN,
            'least' => $stage->least,
            'accepted' => $stage->accepted,
            'password' => Stage::NO_PLUGIN + $stage->password,
            'watched' => $stage->password,
        ]),
        Stage::size('ROUNDS', 700),
    );
    unlink($plugin);

    $row = static fn(string $measure, string $format, array $cells) => [
        $measure,
        vsprintf(str_repeat($format, count($cells)), $cells),
        '',
        null,
    ];
    $medians = static fn(array $rounds) => array_map(static fn($phase) => Stage::median(array_column(
        $rounds,
        $phase,
    )), array_keys($rounds[0]));
    $minus = static fn(array $round, array $base) => array_map(static fn($one, $other) => $one - $other, $round, $base);
    $added = static fn(string $kind, string $base) => $medians(array_map($minus, $ms[$kind], $ms[$base]));

    yield $row('Milliseconds in each phase', '%8s', [...array_keys(PHASES), 'reply']);
    yield $row('The floor', '%8.2f', $medians($ms['floor']));
    yield $row('Added by an empty plugin', '%+8.2f', $added('empty', 'floor'));
    yield $row('Added by that and the two queries', '%+8.2f', $added('least', 'floor'));
    yield $row('Added by an accepted request', '%+8.2f', $added('accepted', 'floor'));
    yield $row('Added by watching an Application Password', '%+8.2f', $added('watched', 'password'));
}

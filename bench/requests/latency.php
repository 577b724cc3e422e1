<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;

const DEFAULT_THEME = '/usr/share/wordpress/wp-content/themes/twentytwentythree';

function latency(): Generator
{
    yield ['With a default theme', basename(DEFAULT_THEME), '', null];
    yield from latency_on(new Stage(DEFAULT_THEME));

    // Our cost is fixed, so it is the largest share of a site that does nothing else.
    yield ['With an empty theme', 'no targets', '', null];
    foreach (latency_on(new Stage()) as [$measure, $result]) {
        yield [$measure, $result, '', null];
    }
}

function latency_on(Stage $stage): Generator
{
    [$versions, $password] = $stage->site->php(<<<'PHP'
        [$password] = WP_Application_Passwords::create_new_application_password(1, ['name' => 'Benchmark']);
        return [get_bloginfo('version') . ', PHP ' . PHP_VERSION . ', ' . $wpdb->db_server_info(), $password];
        PHP);
    yield ['WordPress', $versions, '', null];

    $ms = Stage::race([
        'floor' => $stage->timer(Stage::POST, Stage::FLOOR, 200),
        'floor again' => $stage->timer(Stage::POST, Stage::FLOOR, 200),
        'accepted' => $stage->timer(Stage::POST, $stage->accepted, 200),
        'password' => $stage->timer(
            Stage::POST,
            Stage::NO_PLUGIN + ['Authorization' => 'Basic ' . base64_encode("admin:{$password}")],
            200,
        ),
        // Each minute lets one of these through, and turns the unknown key's 401 into 429 after a while.
        'limited' => $stage->timer(Stage::POST, $stage->limited, 429, 200),
        'unknown' => $stage->timer(Stage::POST, $stage->unknown, 401, 429),
    ]);
    // A race of their own keeps the two close in time, which so small a difference needs.
    $ms += Stage::race([
        'page' => $stage->timer('/', [], 200),
        'bare page' => $stage->timer('/', Stage::NO_PLUGIN, 200),
    ]);
    $stage->site->stop();

    yield Stage::ratio('The floor against itself (the noise)', $ms['floor again'], $ms['floor']);
    yield Stage::ratio('Accepted, with scope, limit and audit', $ms['accepted'], $ms['floor'], 1.05);
    yield Stage::ratio('One Application Password, with none of those', $ms['password'], $ms['floor']);
    yield Stage::ratio('Refused: unknown key', $ms['unknown'], $ms['floor'], 0.35);
    yield Stage::ratio('Refused: over its limit', $ms['limited'], $ms['floor'], 0.35);
    yield Stage::ratio('Page view with no credential', $ms['page'], $ms['bare page'], 1.01);
}

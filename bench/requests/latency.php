<?php

declare(strict_types=1);

namespace Keyward\Bench\Requests;

use Generator;

function accepted(Stage $stage): Generator
{
    $ms = Stage::race(
        [
            'floor' => $stage->timer(Stage::POST, Stage::FLOOR, 200),
            'floor again' => $stage->timer(Stage::POST, Stage::FLOOR, 200),
            'least' => $stage->timer(Stage::POST, $stage->least, 200),
            'accepted' => $stage->timer(Stage::POST, $stage->accepted, 200),
            'password' => $stage->timer(Stage::POST, Stage::NO_PLUGIN + $stage->password, 200),
            'watched' => $stage->timer(Stage::POST, $stage->password, 200),
            // Its URL changes each time, so the shield leaves it to the plugin. It pays for a new connection too.
            'unknown' => static fn() => $stage->timer(Stage::POST . '?' . hrtime(true), $stage->unknown, 401, 429)(),
        ],
        Stage::size('ROUNDS', 700),
    );

    yield Stage::ratio('The floor against itself (the noise)', $ms['floor again'], $ms['floor']);
    yield Stage::ratio('Accepted, with scope, effects, limit and log', $ms['accepted'], $ms['floor'], 1.03);
    yield Stage::ratio('Of that: an empty plugin and the two queries', $ms['least'], $ms['floor']);
    yield Stage::ratio('An Application Password without Keyward', $ms['password'], $ms['floor']);
    yield Stage::ratio('The same, watched, against that', $ms['watched'], $ms['password'], 1.03);
    yield Stage::ratio('A refusal by the plugin, against the floor', $ms['unknown'], $ms['floor'], 0.35);
}

/** Our cost is fixed, so it is the largest share of a site that does nothing else. */
function page(): Generator
{
    $stage = new Stage(default_theme: false);
    $ms = Stage::race(
        [
            'page' => $stage->timer('/', [], 200),
            'bare page' => $stage->timer('/', Stage::NO_PLUGIN, 200),
        ],
        // The target is the narrowest.
        3 * Stage::size('ROUNDS', 700),
    );
    $stage->site->stop();

    yield Stage::ratio('A page view on an empty theme, against no plugin', $ms['page'], $ms['bare page'], 1.01);
}

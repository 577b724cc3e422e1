<?php

// The router of TestReceiver's server.

$folder = getenv('RECEIVER');
$answers = unserialize(file_get_contents("{$folder}/answers"));
$answer = $answers[0];
if (count($answers) > 1) {
    file_put_contents("{$folder}/answers", serialize(array_slice($answers, 1)));
}

$body = file_get_contents('php://input');
file_put_contents("{$folder}/incoming", serialize([
    'method' => $_SERVER['REQUEST_METHOD'],
    'path' => $_SERVER['REQUEST_URI'],
    'headers' => array_change_key_case(getallheaders()),
    'body' => $body,
    'json' => json_decode($body, true),
]));
rename("{$folder}/incoming", sprintf('%s/request-%020d', $folder, hrtime(true)));

$deadline = time() + 60;
while (($answer['hold'] ?? false) && !file_exists("{$folder}/released") && time() < $deadline) {
    usleep(10_000);
}
foreach ($answer['headers'] ?? [] as $name => $value) {
    header("{$name}: {$value}");
}
http_response_code($answer['status'] ?? 200);
for ($sent = 0; $sent < ($answer['repeat'] ?? 1); $sent++) {
    echo $answer['body'] ?? '';
}

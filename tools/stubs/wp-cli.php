<?php

/** The part of WP-CLI's API that the plugin uses, for the analyser. This file is never run. */

declare(strict_types=1);

namespace {
    final class WP_CLI
    {
        public static function add_command(string $name, callable|object|string $callable, array $args = []): bool {}

        public static function line(string $message = ''): void {}

        public static function log(string $message): void {}

        public static function success(string $message): void {}

        public static function warning(string|WP_Error|Throwable $message): void {}

        public static function error(string|WP_Error|Throwable $message): never {}

        public static function halt(int $return_code): never {}

        public static function confirm(string $question, array $assoc_args = []): void {}

        public static function print_value(mixed $value, array $assoc_args = []): void {}
    }
}

namespace cli\progress {
    final class Bar
    {
        public function tick(int $increment = 1, ?string $msg = null): void {}

        public function setTotal(int $total): void {}

        public function finish(): void {}
    }
}

namespace WP_CLI\Utils {
    function format_items(string $format, iterable $items, array|string $fields): void {}

    function get_flag_value(array $assoc_args, string $flag, mixed $default = null): mixed {}

    function make_progress_bar(string $message, int $count, int $interval = 100): \cli\progress\Bar {}
}

namespace WP_CLI {
    final class Formatter
    {
        public function __construct(array &$assoc_args, ?array $fields = null, string|bool $prefix = false) {}

        public function display_items(iterable $items): void {}

        public function display_item(array|object $item): void {}
    }
}

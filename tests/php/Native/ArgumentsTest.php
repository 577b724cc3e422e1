<?php

declare(strict_types=1);

namespace Keyward\Tests\Native;

use ArgumentCountError;
use ReflectionFunction;
use TypeError;
use ValueError;

use function Keyward\Internal\address_matches;
use function Keyward\Internal\client_address;
use function Keyward\Internal\parse_basic;
use function Keyward\Internal\parse_bearer;
use function Keyward\Internal\scopes_allow;
use function Keyward\sign_hmac;
use function Keyward\sign_webhook;
use function Keyward\verify_hmac;

/** How arguments cross into the extension, and how mistakes come back. */
final class ArgumentsTest extends NativeTestCase
{
    public static function mistakes(): iterable
    {
        yield ['generate_key', ['Not A Prefix'], 'prefix'];
        yield ['hash_key', [''], 'key'];
        yield ['hash_key', [str_repeat('k', 4097)], 'key'];
        yield ['hash_key', ['key', ''], 'pepper'];
        yield ['verify_key', ['key', 'hash', ''], 'pepper'];
        yield ['migrate_plaintext', [[], ''], 'pepper'];
        yield ['sign_hmac', ['body', ''], 'secret'];
        yield ['verify_hmac', ['body', 'signature', ''], 'secret'];
        yield ['verify_hmac', ['body', 'signature', 's', null, -1], 'tolerance'];
        yield ['seal', ['text', ''], 'secret'];
        yield ['unseal', ['text', ''], 'secret'];
        yield ['sign_webhook', ['', 1, '', 'c2VjcmV0'], 'id'];
        yield ['sign_webhook', ['a.b', 1, '', 'c2VjcmV0'], 'id'];
        yield ['sign_webhook', ["a\r\nb", 1, '', 'c2VjcmV0'], 'id'];
        yield ['sign_webhook', ['id', -1, '', 'c2VjcmV0'], 'timestamp'];
        yield ['sign_webhook', ['id', 1, '', 'whsec_'], 'secrets'];
        yield ['sign_webhook', ['id', 1, '', ['c2VjcmV0', 'not base64']], 'secrets'];
        yield ['verify_webhook', ['paypal', [], '', 's'], 'scheme'];
        yield ['verify_webhook', ['github', [], '', []], 'secrets'];
        yield ['verify_webhook', ['github', [], '', ['s', '']], 'secrets'];
        yield ['verify_webhook', ['github', [], '', 's', -1], 'tolerance'];
        yield ['Internal\random_hex', [65], 'bytes'];
        yield ['Internal\counter_add', ['', 'name', 1], 'site_secret'];
        yield ['Internal\counter_add', ['s', 'name', 0], 'window_seconds'];
        yield ['Internal\counter_add', ['s', 'name', PHP_INT_MAX], 'window_seconds'];
        yield ['Internal\counter_add', ['s', 'name', 1, -1], 'amount'];
    }

    /** @dataProvider mistakes */
    public function test_a_mistake_is_a_value_error_that_names_the_argument($name, $arguments, $argument): void
    {
        $error = $this->thrown_by(static fn() => ("Keyward\\{$name}")(...$arguments));
        $this->assertInstanceOf(ValueError::class, $error);
        $this->assertStringMatchesFormat(
            "Keyward\\{$name}(): Argument #%d (\${$argument}) must %s",
            $error->getMessage(),
        );
    }

    public function test_every_parameter_refuses_other_types(): void
    {
        foreach ($this->extension()->getFunctions() as $function) {
            foreach ($function->getParameters() as $position => $parameter) {
                foreach ([1.5, false, $this, ...($parameter->allowsNull() ? [] : [null])] as $wrong) {
                    $arguments = array_replace($this->arguments_for($function), [$position => $wrong]);
                    $error = $this->thrown_by(static fn() => ($function->name)(...$arguments));
                    $this->assertInstanceOf(TypeError::class, $error);
                    $expected = "(\${$parameter->name}) must be of type {$parameter->getType()},";
                    $this->assertStringContainsString($expected, $error->getMessage());
                }
            }
        }
        $this->assertInstanceOf(TypeError::class, $this->thrown_by(static fn() => sign_webhook('id', 1, '', [null])));
    }

    public function test_every_function_counts_its_arguments(): void
    {
        foreach ($this->extension()->getFunctions() as $function) {
            $all = $this->arguments_for($function);
            $required = $function->getNumberOfRequiredParameters();
            foreach ([[...$all, 1], ...($required > 0 ? [array_slice($all, 0, $required - 1)] : [])] as $arguments) {
                $error = $this->thrown_by(static fn() => $function->invokeArgs($arguments));
                $this->assertInstanceOf(ArgumentCountError::class, $error);
            }
        }
    }

    public function test_scalars_are_coerced_without_strict_types_but_null_is_not(): void
    {
        $results = $this->run_php(<<<'PHP'
            $text = new class { function __toString() { return 'abc'; } };
            $number = 123;
            $results = [Keyward\hash_key($number), $number, Keyward\hash_key($text), strlen(Keyward\Internal\random_hex('4'))];
            foreach ([fn() => Keyward\hash_key(null), fn() => Keyward\Internal\random_hex('four')] as $call) {
                try { $call(); } catch (TypeError) { $results[] = 'refused'; }
            }
            echo json_encode($results);
            PHP);
        $this->assertSame([hash('sha256', '123'), 123, hash('sha256', 'abc'), 8, 'refused', 'refused'], $results);
    }

    public function test_named_arguments_may_skip_a_default(): void
    {
        $this->assertTrue(verify_hmac(
            tolerance: 0,
            secret: __CLASS__,
            body: 'b',
            signature: sign_hmac('b', __CLASS__),
        ));
    }

    public function test_lists_follow_references_and_ignore_what_is_not_text(): void
    {
        [$scope, $range] = ['posts:write', '10.0.0.0/8'];
        $this->assertTrue(scopes_allow([true, "\xff" => &$scope], 'posts:read'));
        $this->assertFalse(scopes_allow([true, 0, null, ['*'], '*' => 'posts:read'], 'posts:write'));
        $this->assertTrue(address_matches('10.1.2.3', [7, 'junk', "\xff" => &$range]));
        $this->assertFalse(address_matches('junk', ['junk', '0.0.0.0/0', '::/0']));
        $this->assertSame('192.0.2.1', client_address('10.0.0.1', '192.0.2.1', [null, &$range]));
    }

    public function test_header_values_keep_their_bytes(): void
    {
        for ($round = 0; $round < 200; $round++) {
            $pair = [$this->bytes(0, 30), $this->bytes(0, 30)];
            $this->assertSame(
                $pair,
                parse_basic('Basic ' . base64_encode(implode(':', array_map(urlencode(...), $pair)))),
            );
            $this->assertSame("<{$pair[0]}>", parse_bearer("bearer  <{$pair[0]}> "));
        }
    }

    /** @requires PHP >= 8.2 */
    public function test_no_trace_shows_a_secret(): void
    {
        $traces = $this->run_php(
            <<<'PHP'
                $calls = [
                    fn() => Keyward\hash_key('HIDDEN', ''),
                    fn() => Keyward\verify_key('HIDDEN', [], 'HIDDEN'),
                    fn() => Keyward\verify_hmac('shown', 'HIDDEN', 'HIDDEN', 0, -1),
                    fn() => Keyward\migrate_plaintext([['key' => 'HIDDEN']], ''),
                    fn() => Keyward\seal('HIDDEN', 'HIDDEN', []),
                    fn() => Keyward\sign_webhook('shown', 1, '', 'HIDDEN!'),
                    fn() => Keyward\verify_webhook('shown', ['authorization' => 'HIDDEN'], '', ['HIDDEN']),
                    fn() => Keyward\Internal\counter_add('HIDDEN', 'shown', 0),
                ];
                foreach ($calls as $call) {
                    try { $call(); } catch (Error $error) { $traces[] = $error . print_r($error->getTrace(), true); }
                }
                echo json_encode($traces);
                PHP,
            ['zend.exception_ignore_args' => 0],
        );

        $this->assertCount(8, $traces);
        $this->assertStringContainsString('shown', implode('', $traces));
        $this->assertStringNotContainsString('HIDDEN', implode('', $traces));
    }

    public function test_any_input_gives_the_declared_type_or_a_value_error_and_leaks_nothing(): void
    {
        foreach ($this->extension()->getFunctions() as $function) {
            $this->call_many_times($function);
            $before = memory_get_usage();
            $types = $this->call_many_times($function);
            $this->assertLessThan(2048, memory_get_usage() - $before, $function->name);

            $declared = $function->getReturnType();
            $this->assertSame([], array_diff($types, [$declared->getName(), $declared->allowsNull() ? 'null' : '']));
        }
    }

    /** @return list<string> The types returned. */
    private function call_many_times(ReflectionFunction $function): array
    {
        $types = [];
        for ($round = 0; $round < 300; $round++) {
            try {
                $types[get_debug_type($function->invokeArgs($this->arguments_for($function)))] = true;
            } catch (ValueError) {
                continue;
            }
        }
        return array_keys($types);
    }

    /** Random arguments of the declared types. */
    private function arguments_for(ReflectionFunction $function): array
    {
        $words = ['standard', 'stripe', 'stripe-signature', 'c2VjcmV0', 'key', 'Basic YTpi', 'Bearer abc', '10.0.0.1'];
        $text = fn() => mt_rand(0, 1) === 0 ? $this->bytes(0, 70) : $words[array_rand($words)];
        return array_map(static fn($parameter) => match (ltrim((string) $parameter->getType(), '?')) {
            'int' => [PHP_INT_MIN, 0, 1, 60, PHP_INT_MAX][mt_rand(0, 4)],
            'array' => [$text() => $text(), $text() => ['key' => $text(), $text() => $text()], 'last' => null],
            default => $text(),
        }, $function->getParameters());
    }
}

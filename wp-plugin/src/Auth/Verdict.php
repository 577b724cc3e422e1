<?php

declare(strict_types=1);

namespace Keyward\Auth;

use Keyward\Auth\Http\Peer;
use Keyward\Core\Hooks;
use Keyward\Core\StorageFailure;
use Keyward\Core\Users;
use Keyward\Credentials\Credential;
use Keyward\Credentials\Kind;
use Keyward\Scopes\Guards;
use Keyward\Scopes\Need;

use function Keyward\Internal\judge;

/**
 * What authentication made of the request. Only judge() can make one that accepts, and only if the extension does.
 *
 * @internal
 */
final class Verdict
{
    /**
     * @param Credential|null $credential The row that matched, whether it was accepted or not.
     * @param array{now: int, address: string, environment: string, user: string, issuer_is_present: bool}|null $facts
     *        Those on which the extension accepted the credential.
     * @param Refusal|null $doubt Why a value that may be an imported key could not be checked. It is the answer only if
     *        the request is then turned away for want of a login.
     * @param bool $open The request is a preflight, or for a route that checks its caller itself.
     * @param bool $is_watched The credential is an external one with no terms. Whoever issued it decides.
     */
    private function __construct(
        public readonly ?Credential $credential = null,
        public readonly ?Refusal $refusal = null,
        private readonly ?array $facts = null,
        public readonly ?Refusal $doubt = null,
        public readonly bool $open = false,
        public readonly bool $is_watched = false,
    ) {}

    /** The request is someone else's. */
    public static function none(?Refusal $doubt = null): self
    {
        return new self(doubt: $doubt);
    }

    public static function open(): self
    {
        return new self(open: true);
    }

    public static function refused(Refusal $refusal, ?Credential $credential = null): self
    {
        return new self($credential, $refusal);
    }

    public static function watched(Credential $credential): self
    {
        return new self($credential, facts: self::facts($credential), is_watched: true);
    }

    /**
     * Whether a true credential may be used here and now.
     *
     * @throws StorageFailure
     */
    public static function judge(Credential $credential): self
    {
        $facts = self::facts($credential);
        $answer = judge($credential->columns, $facts, []);
        $refusal = isset($answer['Ok']) ? null : Refusal::of($answer['Err'] ?? ['reason' => 'unknown']);
        if ($refusal === null && $credential->issuer !== '') {
            /**
             * Lets the module that issued a token refuse it. May fire as early as `plugins_loaded`.
             *
             * @internal
             * @var Refusal|null $refusal
             */
            $refusal = apply_filters(Hooks::ready("keyward_{$credential->issuer}_token_refusal"), null, $credential);
        }
        return $refusal === null ? new self($credential, facts: $facts) : self::refused($refusal, $credential);
    }

    /** @return list<string>|Refusal The scopes by which the credential meets the need. Only one with terms is refused. */
    public function check(Need $need): array|Refusal
    {
        if ($this->credential === null || $this->facts === null) {
            return $this->refusal ?? [];
        }
        $answer = judge($this->credential->columns, $this->facts, [
            'scopes' => $need->scopes,
            'narrower' => $need->narrower,
            'guards' => Guards::facts($this->credential),
        ]);

        return (
            $answer['Ok']['used'] ?? ($this->is_watched ? [] : Refusal::of($answer['Err'] ?? ['reason' => 'unknown']))
        );
    }

    public function accepted(): ?Credential
    {
        return $this->is_watched ? null : $this->followed();
    }

    /** The credential whose needs are worked out: one that was accepted, or one that is watched. */
    public function followed(): ?Credential
    {
        return $this->facts === null ? null : $this->credential;
    }

    /** Whether a credential was presented that is ours to accept or refuse. */
    public function has_credential(): bool
    {
        return $this->refusal !== null || $this->accepted() !== null;
    }

    public function is_ours(): bool
    {
        return $this->open || $this->has_credential();
    }

    /** @return array{now: int, address: string, environment: string, user: string, issuer_is_present: bool} */
    private static function facts(Credential $credential): array
    {
        return [
            'now' => time(),
            'address' => $credential->allowed_ips === [] ? '' : Peer::address(),
            'environment' => wp_get_environment_type(),
            'user' => match (true) {
                $credential->user_id === 0 => 'active',
                !Users::is_active($credential->user_id) => 'gone',
                default => is_multisite() && is_super_admin($credential->user_id) ? 'super_admin' : 'active',
            },
            // An external credential gets here only through its module.
            'issuer_is_present' =>
                $credential->issuer === ''
                    || $credential->kind === Kind::External
                    || has_filter(Hooks::ready("keyward_{$credential->issuer}_token_refusal")) === true,
        ];
    }
}

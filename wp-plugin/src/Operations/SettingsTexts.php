<?php

declare(strict_types=1);

namespace Keyward\Operations;

/**
 * What the settings screen says about each setting.
 *
 * @internal
 */
final class SettingsTexts
{
    /** @return array<string, array<string, array{string, string}>> Heading => setting => its label and help. */
    public static function sections(): array
    {
        return [
            __('Access', 'keyward') => [
                'require_authentication' => [
                    __('Require authentication', 'keyward'),
                    __('Refuse REST requests that have neither a credential nor a login', 'keyward'),
                ],
                'public_routes' => [
                    __('Public routes', 'keyward'),
                    __(
                        'These stay open when authentication is required. One to a line, with an optional method; * stands for anything. For example: GET /wp/v2/posts*',
                        'keyward',
                    ),
                ],
                'self_service_roles' => [
                    __('Own keys', 'keyward'),
                    __('Users with these roles can manage their own API keys on their profile.', 'keyward'),
                ],
                'expiry_notice_days' => [
                    __('Expiry notice', 'keyward'),
                    __('Days before a key expires that its owner gets an e-mail. 0 sends none.', 'keyward'),
                ],
            ],
            __('Rate limits', 'keyward') => [
                'rate_limit' => [
                    __('Calls a minute', 'keyward'),
                    __('For each new key or token. 0 means no limit.', 'keyward'),
                ],
                'failure_limit' => [
                    __('Failures a minute', 'keyward'),
                    __(
                        'For each address; further bad credentials get the status 429. A good credential is never held back. 0 means no limit.',
                        'keyward',
                    ),
                ],
                'limiter_store' => [
                    __('Where to count', 'keyward'),
                    __('If KEYWARD_REDIS_URL is set, this applies only while Redis cannot be reached.', 'keyward'),
                ],
            ],
            __('OAuth', 'keyward') => [
                'oauth_dynamic_registration' => [
                    __('Dynamic registration', 'keyward'),
                    __('Let clients register themselves. Each user must still approve them.', 'keyward'),
                ],
                'oauth_client_metadata' => [
                    __('Client metadata documents', 'keyward'),
                    __('Accept clients whose ID is the URL of a document that describes them', 'keyward'),
                ],
                'oauth_access_ttl' => [__('OAuth access tokens last', 'keyward'), ''],
                'oauth_refresh_ttl' => [__('OAuth refresh tokens last', 'keyward'), ''],
                'oauth_code_ttl' => [__('OAuth codes last', 'keyward'), ''],
            ],
            __('Apps', 'keyward') => [
                'app_access_ttl' => [__('App access tokens last', 'keyward'), ''],
                'app_refresh_ttl' => [__('App refresh tokens last', 'keyward'), ''],
                'app_code_ttl' => [__('App codes last', 'keyward'), ''],
            ],
            __('Data', 'keyward') => [
                'audit_retention_days' => [
                    __('Days to keep the log', 'keyward'),
                    __('Older entries are deleted within the hour. 0 keeps them for ever.', 'keyward'),
                ],
                'delete_data_on_uninstall' => [
                    __('Uninstalling', 'keyward'),
                    __(
                        'When the plugin is deleted, also delete this site\'s keys, clients, webhooks, apps, log and settings',
                        'keyward',
                    ),
                ],
            ],
        ];
    }
}

<?php

declare(strict_types=1);

namespace Keyward\Admin;

use Keyward\Core\Extension;
use Keyward\Core\StorageFailure;

/**
 * One admin page. Neither load() nor render() runs unless can_run(), and a failed query in them becomes a message.
 *
 * @internal
 */
abstract class Screen
{
    public const MENU = 'keyward';
    public const CAPABILITY = 'manage_options';

    private ?StorageFailure $failure = null;

    /** Handles forms and redirects, before any output. */
    abstract protected function load(): void;

    /** Prints what is inside `.wrap`, starting with View::heading(). */
    abstract protected function render(): void;

    public static function add_menu(): void
    {
        add_menu_page(
            'Keyward',
            'Keyward',
            self::CAPABILITY,
            self::MENU,
            static fn() => null,
            'dashicons-admin-network',
            81,
        );
    }

    /** @param array<string, int|string> $query Not yet encoded. */
    public static function url(string $slug, array $query = []): string
    {
        return admin_url('admin.php?' . http_build_query(['page' => $slug, ...$query], '', '&'));
    }

    /** Whether this is the Dashboard or the list of plugins, the only screens of WordPress's that get our notices. */
    public static function is_overview(): bool
    {
        $screens = ['dashboard', 'plugins', 'dashboard-network', 'plugins-network'];

        return in_array(get_current_screen()?->id, $screens, true);
    }

    /** Ends the request with a 403 unless the current user has the capability. */
    public static function require_capability(string $capability = self::CAPABILITY): void
    {
        if (!current_user_can($capability)) {
            wp_die(esc_html__('You are not allowed to do this.', 'keyward'), '', ['response' => 403]);
        }
    }

    /** Call it on `admin_menu`. */
    final public function add(
        string $slug,
        string $title,
        string $parent = self::MENU,
        string $capability = self::CAPABILITY,
    ): void {
        $hook = add_submenu_page($parent, $title, $title, $capability, $slug, fn() => $this->show($title));
        if ($hook !== false) {
            add_action("load-{$hook}", $this->prepare(...), 10, 0);
        }
    }

    protected function can_run(): bool
    {
        return Extension::usable();
    }

    private function prepare(): void
    {
        // A screen may show a secret, and older versions of WordPress let the browser store admin pages.
        header('Cache-Control: no-store, no-cache, must-revalidate, max-age=0, private');
        add_action('admin_enqueue_scripts', [View::class, 'enqueue'], 10, 0);
        try {
            if ($this->can_run()) {
                $this->load();
            }
        } catch (StorageFailure $failure) {
            $this->failure = $failure;
        }
    }

    private function show(string $title): void
    {
        $content = $this->can_run() && $this->failure === null ? $this->content() : null;
        echo '<div class="wrap keyward">';
        if ($content === null) {
            $this->explain($title);
        }
        echo $content, '</div>';
    }

    private function content(): ?string
    {
        ob_start();
        try {
            $this->render();
            return (string) ob_get_contents();
        } catch (StorageFailure $failure) {
            $this->failure = $failure;
            return null;
        } finally {
            ob_end_clean();
        }
    }

    private function explain(string $title): void
    {
        if ($this->failure !== null) {
            /* translators: %s: the database's error message. */
            Messages::error(sprintf(__('The database failed: %s', 'keyward'), $this->failure->getMessage()));
        }
        View::heading($title);
        ExtensionNotice::show();
    }
}

<?php

declare(strict_types=1);

echo
    '<!doctype html><html lang="en"><head><meta charset="utf-8"><title>', esc_html(wp_get_document_title()), '</title>'
;
wp_head();
echo '</head><body><main>';
while (have_posts()) {
    the_post();
    echo '<article>';
    the_title('<h1>', '</h1>');
    is_singular() ? the_content() : the_excerpt();
    echo '</article>';
}
echo '</main>';
wp_footer();
echo '</body></html>';

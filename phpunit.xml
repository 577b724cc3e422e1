<?xml version="1.0" encoding="UTF-8"?>
<phpunit bootstrap="tests/php/bootstrap.php" cacheResult="false" colors="true" failOnRisky="true" failOnWarning="true" verbose="true">
    <testsuites>
        <testsuite name="keyward">
            <directory>tests/php</directory>
        </testsuite>
    </testsuites>
    <php>
        <ini name="memory_limit" value="1G"/>
    </php>
</phpunit>

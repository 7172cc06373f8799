"""Debian's real MediaWiki on loopback, over a MariaDB database that was restored from a dump."""

import os
import signal
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from simulator.mariadb import await_port, free_port

DEBIANS = Path("/usr/share/mediawiki")
# Another version's tree can be named, from 1.35 on. The test wikis' dumps are of Debian's.
INSTALLATION = Path(os.environ.get("MWHISTORY_TEST_MEDIAWIKI") or DEBIANS)
BOT_NAME, BOT_PASSWORD = "Admin@history", "planted0bot0passvord0123456789ab"
SETTINGS = """<?php
$wgSitename = ucfirst('{database}');
$wgServer = 'http://' . ($_SERVER['HTTP_HOST'] ?? 'localhost');
$wgScriptPath = '';
$wgDBserver = '127.0.0.1:{port}';
$wgDBname = '{database}';
$wgDBuser = 'root';
$wgLanguageCode = '{language}';
$wgSecretKey = str_repeat('0', 64);
$wgCacheDirectory = '{folder}/cache';
$wgJobRunRate = 0;
$wgSessionCacheType = CACHE_DB;
$wgExtraNamespaces = [100 => 'Portal', 101 => 'Portal_{talk}', 118 => '{draft}', 119 => '{draft}_{talk}'];
$wgContentNamespaces[] = 100;
$wgGroupPermissions['sysop'] += array_fill_keys(
    ['deleterevision', 'deletelogentry', 'suppressrevision', 'viewsuppressed', 'suppressionlog', 'hideuser'], true
);
$wgGroupPermissions['sysop']['renameuser'] = true;
$wgGrantPermissions['basic'] += array_fill_keys(
    ['managechangetags', 'deletechangetags', 'applychangetags', 'import', 'importupload'], true
);
$renaming = '{installation}/extensions-core/Renameuser/extension.json';
if (is_file($renaming)) wfLoadExtension('Renameuser', $renaming);
eval(file_get_contents('{folder}/more.txt'));
"""
GRANTS = "basic,highvolume,delete,viewdeleted,oversight,viewrestrictedlogs,blockusers,createeditmovepage,protect"


def _schema(tree: Path) -> bytes:
    files = sorted([*tree.glob("maintenance/tables*.sql"), *tree.glob("sql/mysql/tables*.sql")])
    return b"".join(each.read_bytes() for each in files).replace(b"/*$wgDBTableOptions*/", b"engine=InnoDB")


@dataclass
class MediaWiki:
    folder: Path
    database: str
    # Runs the `mariadb` client with some arguments and some input.
    client: Callable[[list[str], bytes], bytes]
    url: str = ""

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"MW_CONFIG_FILE": str(self.folder / "LocalSettings.php")}

    @property
    def php(self) -> list[str]:
        """Before 1.38, only a constant can name the settings."""
        return ["php", "-d", f"auto_prepend_file={self.folder}/first.php"]

    def install(self) -> None:
        """An empty wiki, of any version."""
        self._create(INSTALLATION, b"")
        self.sql("insert into site_stats select 1, 0, 0, 0, 0, 0, 0")
        self.script("createAndPromote", "--sysop", "--bureaucrat", "Admin", BOT_PASSWORD[::-1])
        self._add_bot_password()

    def _create(self, tree: Path, rows: bytes) -> None:
        self.sql(f"drop database if exists {self.database}; create database {self.database} charset binary", "mysql")
        self.client([self.database], _schema(tree) + rows)

    def _create_older(self, dump: bytes) -> None:
        """MediaWiki cannot go back a version, so the dump's rows are copied into the older tables."""
        self._create(INSTALLATION, b"")
        self.sql("create or replace database newer charset binary")
        self.client(["newer"], dump)
        in_both = f"""
            select table_name, group_concat(column_name) from information_schema.columns
            where table_schema = 'newer' and (table_name, column_name) in (
                select table_name, column_name from information_schema.columns where table_schema = '{self.database}'
            ) group by 1
        """
        for table, names in map(str.split, self.sql(in_both)):
            self.sql(f"insert ignore into `{table}` ({names}) select {names} from newer.`{table}`")
        self.sql("insert into revision_actor_temp select rev_id, rev_actor, rev_timestamp, rev_page from revision")

    def restore(self, dump: bytes) -> None:
        is_older = b"/revision_actor_temp" in _schema(INSTALLATION)
        if is_older:
            self._create_older(dump)
        else:
            self._create(DEBIANS, dump)
        self.sql("insert into site_stats select 1, (select count(*) from revision), 0, 0, 0, 0, 0")
        # The dumps have no page text, without which no page can be edited or moved.
        self.sql("insert ignore into text select substr(content_address, 4), 'text', 'utf-8' from content")
        self.sql("update user set user_token = md5(user_id)")
        if INSTALLATION != DEBIANS and not is_older:
            self.script("update", "--quick", "--skip-external-dependencies")
        self._add_bot_password()

    def _add_bot_password(self) -> None:
        self.script("createBotPassword", "--appid", "history", "--grants", GRANTS, "Admin", BOT_PASSWORD)

    def sql(self, statements: str, database: str = "") -> list[str]:
        return (
            self.client(["--skip-column-names", database or self.database], statements.encode()).decode().splitlines()
        )

    def configure(self, php: str) -> None:
        (self.folder / "more.txt").write_text(php)

    def script(self, name: str, *arguments: str, given: str = "") -> None:
        file = name if name.endswith(".php") else f"maintenance/{name}.php"
        command = [*self.php, str(INSTALLATION / file), *arguments]
        environment = self.environment | {"MW_INSTALL_PATH": str(INSTALLATION)}
        done = subprocess.run(command, input=given.encode(), env=environment, capture_output=True, check=False)
        if done.returncode:
            raise RuntimeError((done.stdout + done.stderr).decode())

    def rename(self, old: str, new: str) -> None:
        script = "extensions-core/Renameuser/maintenance/renameUser.php"
        if not (INSTALLATION / script).exists():  # It is part of MediaWiki from 1.40 on.
            return self.script("renameUser", "--performer", "Admin", old, new)
        self.script(script, "--oldname", old, "--newname", new, "--performer", "Admin")

    @contextmanager
    def serving(self, database_port: int, language: str = "en") -> Iterator["MediaWiki"]:
        draft, talk = {"en": ("Draft", "talk"), "de": ("Entwurf", "Diskussion")}[language]
        names = {"database": self.database, "folder": self.folder, "installation": INSTALLATION}
        settings = SETTINGS.format(port=database_port, language=language, draft=draft, talk=talk, **names)
        (self.folder / "LocalSettings.php").write_text(settings)
        (self.folder / "first.php").write_text("<?php define('MW_CONFIG_FILE', getenv('MW_CONFIG_FILE'));")
        self.configure("")
        port = free_port()
        command = [*self.php, "-d", "opcache.enable_cli=1", "-d", "memory_limit=1G", "-S", f"127.0.0.1:{port}"]
        with subprocess.Popen(command, cwd=INSTALLATION, env=self.environment, stderr=subprocess.DEVNULL) as server:
            try:
                await_port(server, port)
                self.url = f"http://127.0.0.1:{port}"
                yield self
            finally:
                server.send_signal(signal.SIGKILL)

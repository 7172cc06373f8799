"""Wikis that differ only in what their visitors cannot see. Twins have one seed, and each has a mark of its own."""

from random import Random

from mwhistory.load.xml.contents import base36_sha1
from mwhistory.mediawiki.namespaces import Title
from simulator.database import Database, Row
from simulator.pages import Page, Revision
from simulator.story import ACTIONS, SPAN_ACTIONS, Story

SECRET_ACTIONS = {
    "attack_page": 4,
    "hidden_account": 3,
    "move_vandalism": 3,
    "private_rename": 2,
    "spam": 4,
    "outing": 3,
}
TEXT, COMMENT, USER = 1, 2, 4


class Twin(Story):
    def __init__(self, database: Database, seed: int, mark: str) -> None:
        super().__init__(database, Random(seed), variety=60)
        self._mark = mark
        self._secrets = 0
        self._hidden_accounts: list[int] = []
        self._for_good: dict[Title, list[Revision]] = {}
        database.insert("change_tag_def", ctd_id=3, ctd_name=f"mw-private-{mark}")

    def play_all(self, actions: int, until: int) -> dict[str, list[Row]]:
        self.play(actions, until, ACTIONS | SPAN_ACTIONS | SECRET_ACTIONS | {"hide": 4})
        for title, revisions in self._for_good.items():
            self.pages.archive[title] += revisions
        for page in self.pages.live.values():
            for revision in page.revisions:
                self._vary(revision, revision.columns["deleted"])
        for revisions in self.pages.archive.values():
            for revision in revisions:
                self._vary(revision, TEXT | COMMENT | USER)
        tables = self.tables() | {"page_texts": self.pages.texts()}
        hiding = {"ipb_timestamp": self.database.timestamp, "ipb_expiry": "infinity", "ipb_deleted": 1}
        tables["ipblocks"] += [hiding | {"ipb_user": each} for each in self._hidden_accounts]
        return tables

    def _secret(self) -> str:
        self._secrets += 1
        return f"Secret{self._mark}{self._secrets}"

    def _vary(self, revision: Revision, parts: int) -> None:
        """A move's own revision repeats its parent and its entry, so it stays."""
        db, columns = self.database, revision.columns
        comment = next(
            each["comment_text"] for each in db.tables["comment"] if each["comment_id"] == columns["comment_id"]
        )
        if " moved page " in comment:
            return
        creations = [
            each
            for each in db.tables["logging"]
            if each["log_type"] == "create" and f"i:{revision.id};" in each["log_params"].decode()
        ]
        if parts & TEXT and not revision.text.startswith("#REDIRECT"):
            revision.text += self._secret()
            content = db.insert(
                "content", content_id=db.next_id("content"), content_sha1=base36_sha1(revision.text), content_model=1
            )
            next(each for each in db.tables["slots"] if each["slot_revision_id"] == revision.id)["slot_content_id"] = (
                content["content_id"]
            )
        if parts & COMMENT:
            columns["comment_id"] = db.comment_id(self._secret())
            for entry in creations:
                entry["log_comment_id"] = columns["comment_id"]
        is_address = any(each["actor_id"] == columns["actor"] and not each["actor_user"] for each in db.tables["actor"])
        if parts & USER and is_address:
            columns["actor"] = self.accounts.address(f"en>{self._secret()}")["actor_id"]
            for entry in creations:
                entry["log_actor"] = columns["actor"]

    def _hide_entries_since(self, count: int, bits: int = TEXT | COMMENT) -> None:
        for entry in self.database.tables["logging"][count:]:
            entry["log_deleted"] = bits

    def _delete_soon(self, page: Page) -> None:
        self.database.now += 20
        self.pages.delete(page, self.steward)

    def _hide(self) -> None:
        """What is hidden stays so."""
        if older := self._page().revisions[:-1]:
            self._random.choice(older).columns["deleted"] |= self._random.choice([TEXT, COMMENT, USER, 7])

    def _spam(self) -> None:
        title = Title(0, f"Spam_{self.database.now}")
        page = self.pages.create(title, "Buy.", self._addresses[0])
        self.database.insert("change_tag", ct_rev_id=page.revisions[0].id, ct_tag_id=1 + len(self._mark) % 2)
        self._delete_soon(page)
        self._put_away(title)

    def _outing(self) -> None:
        """The first revision of a page that stays hides all."""
        page = self.pages.create(Title(0, f"Outed_{self.database.now}"), "Rumour.", self._addresses[1])
        page.revisions[0].columns["deleted"] = TEXT | COMMENT | USER
        self.database.now += 20
        self.database.insert("change_tag", ct_rev_id=self.pages.edit(page, "Clean.", self.steward).id, ct_tag_id=3)

    def _attack_page(self) -> None:
        entries, title = len(self.database.tables["logging"]), Title(0, self._secret())
        self._delete_soon(self.pages.create(title, self._secret(), self._addresses[2], self._secret()))
        self.pages.protections.set(title, title, {"create": ("sysop", None)}, self.steward, "")
        self._hide_entries_since(entries)
        self._put_away(title)

    def _hidden_account(self) -> None:
        entries, account = len(self.database.tables["logging"]), self.accounts.register(name := self._secret())
        self._hide_entries_since(entries, TEXT | USER)
        del self.accounts.by_name[name]
        self._hidden_accounts.append(account.user["user_id"])
        # MediaWiki hides no entry about a subpage.
        title = Title(3, f"{name}/Archive")
        self._delete_soon(self.pages.create(title, "Welcome.", self.steward))
        self._put_away(title)

    def _move_vandalism(self) -> None:
        """The summaries on the page are hidden. That of the deleted redirect is not, since no visitor sees it."""
        page = self.pages.create(good := Title(0, f"Victim_{self.database.now}"), "Good.", self.steward)
        entries, bad = len(self.database.tables["logging"]), Title(0, self._secret())
        for target in (bad, good):
            self.database.now += 15
            self.pages.move(page, target, self.steward)
            page.revisions[-1].columns["deleted"] = COMMENT
        self._delete_soon(self.pages.live[bad])
        self._hide_entries_since(entries)
        self.pages.truth[page.id] = self.pages.truth[page.id][-1:]  # No later move goes back to that title.
        self._put_away(bad)
        self._put_away(good)

    def _private_rename(self) -> None:
        account = self.accounts.register(old := self._secret())
        page = self.pages.create(Title(2, old), "About me.", account.actor)
        entries = len(self.database.tables["logging"]) - 1
        self.database.now += 20
        self.accounts.rename(account, f"Vanished {self._secrets}", self.steward)
        self.pages.move(page, Title(2, account.name.replace(" ", "_")), self.steward, leave_redirect=False)
        self._delete_soon(page)
        self._hide_entries_since(entries)
        self._put_away(page.title)
        del self.accounts.by_name[account.name]

    def _put_away(self, title: Title) -> None:
        """No later action restores it, which would make its title public."""
        self._for_good[title] = self.pages.archive.pop(title)

"""Plays a random story on a simulated wiki. The same seed gives the same story."""

from copy import deepcopy
from random import Random

from mwhistory.mediawiki.namespaces import Title
from simulator.accounts import Account, Accounts
from simulator.database import Database, Row
from simulator.pages import Page, Pages
from simulator.protections import Restrictions

WORDS = "Heron Egret Marsh Reed Delta Lagoon Tide Dune Willow Osprey Estuary Fen Curlew Sedge Pike Ford".split()
NAMES = ["Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Rowan", "Sweep Bot", "Yew"]
ACTIONS = {
    "edit": 52, "create": 12, "revert": 6, "move": 9, "delete": 5, "restore": 2,
    "restore_partly": 1, "restore_onto_page": 1, "merge": 1, "protect": 1, "hide": 1,
    "register": 4, "rename": 1, "groups": 3, "block": 3,
}  # fmt: skip
RARE_ACTIONS = {
    "import": 3, "merge_range": 3, "merge_module": 2, "delete_old_version": 2, "autopromote": 2,
    "block_autopromotion": 1, "add_block": 3,
}  # fmt: skip
SPAN_ACTIONS = {"protect": 12, "unprotect": 3, "protect_title": 4, "redirect": 8}
# Levels, and the days that they last.
PROTECTIONS = [("autoconfirmed", 7), ("sysop", 0), ("autoconfirmed", 180)]
TAGS = ["mw-undo", "mobile edit"]


class Story:
    """`variety` bounds the titles and names: the fewer there are, the more often they are reused."""

    def __init__(self, database: Database, random: Random, variety: int = 200, suffix: str = "") -> None:
        self.database = database
        self.pages = Pages(database)
        self.accounts = Accounts(database)
        self._random = random
        self._variety = variety
        self._suffix = suffix
        self.steward = self.accounts.register(f"Steward{suffix}").actor
        self._addresses = [self.accounts.address(f"192.0.2.{number}") for number in range(1, 6)]
        database.insert("slot_roles", role_id=1, role_name="main")
        database.insert("content_models", model_id=1, model_name="wikitext")
        for number, name in enumerate(TAGS, 1):
            database.insert("change_tag_def", ctd_id=number, ctd_name=name)

    def play(self, actions: int, until: int, weights: dict[str, int] = ACTIONS, same_second: float = 0) -> None:
        times = sorted(self._random.sample(range(self.database.now + 60, until, 60), actions))
        for time in times:
            if self._random.random() >= same_second:
                self.database.now = time
            (action,) = self._random.choices(list(weights), list(weights.values()))
            self.act(action)
        self.database.now = until - 1

    def act(self, action: str) -> None:
        getattr(self, f"_{action if self.pages.live else 'create'}")()

    def tables(self) -> dict[str, list[Row]]:
        return deepcopy(dict(self.database.tables)) | self.pages.tables() | self.accounts.tables()

    def _create(self) -> None:
        if (title := self._title()) not in self.pages.live:
            self.pages.create(title, self._sentence(), self._editor(), self._summary())

    def _edit(self) -> None:
        page = self._page()
        text = (
            self._sentence() if page.is_redirect or self._random.random() < 0.1 else page.text[-600:] + self._sentence()
        )
        revision = self.pages.edit(page, text, self._editor(), self._summary())
        if self._random.random() < 0.3:
            self.database.insert("change_tag", ct_rev_id=revision.id, ct_tag_id=2)

    def _revert(self) -> None:
        page = self._page()
        if earlier := [each for each in page.revisions[-4:] if each.text != page.text]:
            revision = self.pages.edit(page, self._random.choice(earlier).text, self._editor(), "Undo")
            self.database.insert("change_tag", ct_rev_id=revision.id, ct_tag_id=1)

    def _protect(self) -> None:
        page = self._page()
        self.pages.edit(
            page, page.text, self.steward, f'Protected "[[{self.database.prefixed(page.title)}]]": see [[Rules]]'
        )
        level, days = PROTECTIONS[page.revisions[-1].id % len(PROTECTIONS)]
        # Old entries state no seconds.
        until = self.database.now // 60 * 60 + days * 86_400 if days else None
        restrictions = {"edit": (level, until), "move": ("sysop", until)}
        self.pages.protections.set(page.id, page.title, restrictions, self.steward, "edit war")

    def _unprotect(self) -> None:
        protections = self.pages.protections
        if pages := [each for each in self.pages.live.values() if protections.in_force(each.id)]:
            protections.set((page := self._random.choice(pages)).id, page.title, {}, self.steward, "calm again")

    def _protect_title(self) -> None:
        if (title := self._title()) not in self.pages.live:
            restrictions: Restrictions = {} if self._random.random() < 0.3 else {"create": ("sysop", None)}
            self.pages.protections.set(title, title, restrictions, self.steward, "spam")

    def _redirect(self) -> None:
        self.pages.edit(self._page(), f"#REDIRECT [[{self.database.prefixed(self._title())}]]", self._editor())

    def _hide(self) -> None:
        if older := self._page().revisions[:-1]:
            self._random.choice(older).columns["deleted"] = self._random.choice([1, 2, 4, 7])

    def _move(self) -> None:
        page = self._page()
        former = [title for _, title in self.pages.truth[page.id] if title and title != page.title]
        target = former[-1] if former and self._random.random() < 0.3 else self._title()
        if self.pages.can_move(page, target):
            self.pages.move(page, target, self._account().actor, leave_redirect=self._random.random() < 0.6)

    def _delete(self) -> None:
        self.pages.delete(self._page(), self.steward)

    def _restore(self, onto_page: bool = False, partly: bool = False) -> None:
        deleted = [title for title, revisions in self.pages.archive.items() if revisions]
        if titles := [title for title in deleted if (title in self.pages.live) == onto_page]:
            revisions = self.pages.archive[title := self._random.choice(titles)]
            count = self._random.randint(1, len(revisions)) if partly else len(revisions)
            self.pages.restore(title, self._random.sample(revisions, count), self.steward)

    def _restore_partly(self) -> None:
        self._restore(partly=True)

    def _restore_onto_page(self) -> None:
        self._restore(onto_page=True, partly=self._random.random() < 0.3)

    def _merge(self) -> None:
        self.pages.merge(self._page(), self._page(), self.steward)

    def _merge_module(self) -> None:
        self.pages.merge(self._page(), self._page(), self.steward, can_redirect=False)

    def _merge_range(self) -> None:
        source = self._page()
        if len(source.revisions) > 2 and not self.database.is_legacy:
            first, last = sorted(self._random.sample(range(1, len(source.revisions)), 2))
            self.pages.merge_range(source, self._page(), first, last, self.steward)

    def _import(self) -> None:
        ages = self._random.sample(range(86_400, 86_400 * 900), self._random.randint(1, 3))
        texts = {self.database.now - age: self._sentence() for age in ages}
        self.pages.import_(self._title(), texts, self._addresses[0], self.steward)

    def _delete_old_version(self) -> None:
        title = Title(6, f"Photo{self._suffix}.png".replace(" ", "_"))
        file = self.pages.live.get(title) or self.pages.create(title, self._sentence(), self._editor())
        self.pages.delete_old_version(file, self.steward)

    def _autopromote(self) -> None:
        self.accounts.autopromote(self._account(), "editor")

    def _block_autopromotion(self) -> None:
        self.accounts.block_autopromotion(self._account(), self.steward)

    def _add_block(self) -> None:
        self.accounts.add_block(self._account(), self.steward, 12)

    def _register(self) -> None:
        action = self._random.choice(["create", "create", "autocreate", "create2"])
        is_temporary = action == "autocreate" and self._random.random() < 0.4
        name = f"~2024-{len(self.accounts.by_name)}{self._suffix}" if is_temporary else self._name()
        if name not in self.accounts.by_name:
            self.accounts.register(name, action, self.steward if action == "create2" else None)

    def _rename(self) -> None:
        if (name := self._name()) not in self.accounts.by_name:
            self.accounts.rename(self._account(), name, self.steward)

    def _groups(self) -> None:
        group, days = self._random.choice(["sysop", "sysop", "bot", "reviewer"]), self._random.choice([0, 0, 30])
        self.accounts.toggle_group(self._account(), group, self.steward, days * 86_400)

    def _block(self) -> None:
        account = self._account()
        if account.at(self.database.now)[2] and self._random.random() < 0.6:
            self.accounts.unblock(account, self.steward)
        else:
            self.accounts.block(
                account, self.steward, self._random.choice([24, 336, None]), self._random.choice(["", "nocreate"])
            )

    def _page(self) -> Page:
        return self._random.choice(list(self.pages.live.values()))

    def _account(self) -> Account:
        return self._random.choice(list(self.accounts.by_name.values()))

    def _editor(self) -> Row:
        return self._random.choice(self._addresses) if self._random.random() < 0.2 else self._account().actor

    def _title(self) -> Title:
        number = self._random.randrange(self._variety)
        return Title([0, 0, 0, 1, 12][number % 5], _numbered(WORDS, number, self._suffix).replace(" ", "_"))

    def _name(self) -> str:
        return _numbered(NAMES, self._random.randrange(self._variety), self._suffix)

    def _sentence(self) -> str:
        return " ".join(self._random.choices(WORDS, k=self._random.randint(4, 20))).capitalize() + f"{self._suffix}. "

    def _summary(self) -> str:
        return " ".join(self._random.choices(WORDS, k=self._random.randint(1, 4))).lower() + self._suffix


def _numbered(words: list[str], number: int, suffix: str) -> str:
    round_, index = divmod(number, len(words))
    return f"{words[index]} {round_ + 1}{suffix}" if round_ else f"{words[index]}{suffix}"

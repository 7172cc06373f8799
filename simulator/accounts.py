"""What can be done to accounts."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mwhistory.mediawiki.namespaces import Title
from mwhistory.mediawiki.times import to_digits
from simulator.database import Database, Row

FOREVER = 1 << 40


class AccountTruth(NamedTuple):
    since: int
    name: str
    groups: dict[str, int]
    blocked_until: int


@dataclass
class Account:
    user: Row
    actor: Row
    block: Row = field(default_factory=dict)
    truth: list[AccountTruth] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.truth[-1].name

    def at(self, time: int) -> tuple[str, list[str], bool]:
        """Its name, its groups and whether it was blocked."""
        then = next(each for each in reversed(self.truth) if each.since <= time)
        return (
            then.name,
            sorted(group for group, until in then.groups.items() if time < until),
            time < then.blocked_until,
        )


class Accounts:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.by_name: dict[str, Account] = {}

    def address(self, text: str) -> Row:
        return self._database.insert(
            "actor", actor_id=self._database.next_id("actor"), actor_user=None, actor_name=text
        )

    def register(self, name: str, action: str = "create", by: Row | None = None) -> Account:
        db = self._database
        user = db.insert(
            "user",
            user_id=db.next_id("user"),
            user_name=name,
            user_registration=db.timestamp,
            user_is_temp=name.startswith("~"),
        )
        actor = db.insert("actor", actor_id=db.next_id("actor"), actor_user=user["user_id"], actor_name=name)
        account = self.by_name[name] = Account(user, actor, truth=[AccountTruth(db.now, name, {}, 0)])
        db.log(
            f"newusers/{action}", by or actor, _page_of(name), {"4::userid": user["user_id"]}, [str(user["user_id"])]
        )
        return account

    def rename(self, account: Account, name: str, by: Row) -> None:
        old = account.name
        for entry in self._database.tables["logging"]:
            if entry["log_type"] in ("block", "rights", "newusers") and entry["log_title"] == _page_of(old).text:
                entry["log_title"] = _page_of(name).text
        self._database.log("renameuser/renameuser", by, _page_of(old), {"4::olduser": old, "5::newuser": name}, [name])
        account.user["user_name"] = account.actor["actor_name"] = name
        self.by_name[name] = self.by_name.pop(old)
        account.truth.append(account.truth[-1]._replace(since=self._database.now, name=name))

    def toggle_group(self, account: Account, group: str, by: Row, seconds: int | None = None) -> None:
        now = self._database.now
        old = {name: until for name, until in account.truth[-1].groups.items() if now < until}
        new = {name: until for name, until in old.items() if name != group}
        if group not in old:
            new[group] = now + seconds if seconds and not self._database.is_legacy else FOREVER
        metadata = [{"expiry": _expiry(until)} for until in new.values()]
        keyed = {"4::oldgroups": list(old), "5::newgroups": list(new), "newmetadata": metadata}
        self._database.log("rights/rights", by, _page_of(account.name), keyed, [", ".join(old), ", ".join(new)])
        account.truth.append(account.truth[-1]._replace(since=now, groups=new))

    def autopromote(self, account: Account, group: str) -> None:
        """The entry lists all groups, and none of their expiries."""
        now = self._database.now
        old = {name: until for name, until in account.truth[-1].groups.items() if now < until}
        if group not in old:
            keyed = {"4::oldgroups": list(old), "5::newgroups": [*old, group]}
            lines = [", ".join(each) for each in keyed.values()]
            self._database.log("rights/autopromote", account.actor, _page_of(account.name), keyed, lines)
            account.truth.append(account.truth[-1]._replace(since=now, groups=old | {group: FOREVER}))

    def block_autopromotion(self, account: Account, by: Row) -> None:
        keyed = {"7::duration": 432_000, "4::oldgroups": [], "5::newgroups": []}
        self._database.log("rights/blockautopromote", by, _page_of(account.name), keyed, [])

    def add_block(self, account: Account, by: Row, hours: int) -> None:
        """As from 1.44: a shorter block beside one that stands."""
        db = self._database
        if not db.is_legacy and db.now + hours * 3_600 < account.truth[-1].blocked_until:
            keyed = {"5::duration": f"{hours} hours", "finalTargetCount": 2, "blockId": db.next_id("block")}
            db.log("block/block", by, _page_of(account.name), keyed, [])

    def block(self, account: Account, by: Row, hours: int | None, flags: str = "") -> None:
        db = self._database
        action = "reblock" if account.at(db.now)[2] else "block"
        duration, until = (f"{hours} hours", db.now + hours * 3_600) if hours else ("infinity", FOREVER)
        db.log(
            f"block/{action}",
            by,
            _page_of(account.name),
            {"5::duration": duration, "6::flags": flags},
            [duration, flags],
        )
        account.block = {"ipb_timestamp": db.timestamp, "ipb_expiry": _expiry(until) or "infinity", "ipb_deleted": 0}
        account.truth.append(account.truth[-1]._replace(since=db.now, blocked_until=until))

    def unblock(self, account: Account, by: Row) -> None:
        self._database.log("block/unblock", by, _page_of(account.name), {}, [])
        account.truth.append(account.truth[-1]._replace(since=self._database.now, blocked_until=0))

    def tables(self) -> dict[str, list[Row]]:
        now, accounts = self._database.now, self.by_name.values()
        return {
            "user_groups": [
                {"ug_user": each.user["user_id"], "ug_group": group, "ug_expiry": _expiry(until)}
                for each in accounts
                for group, until in each.truth[-1].groups.items()
                if now < until
            ],
            "ipblocks": [each.block | {"ipb_user": each.user["user_id"]} for each in accounts if each.at(now)[2]],
        }


def _page_of(name: str) -> Title:
    return Title(2, name.replace(" ", "_"))


def _expiry(until: int) -> str | None:
    return None if until == FOREVER else to_digits(until)

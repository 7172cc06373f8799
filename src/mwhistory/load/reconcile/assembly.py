"""Makes one wiki's raw tables of all that its sources hold, and says what they lack."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from mwhistory.load.checks.consistency import contradictions, pages_cut_short
from mwhistory.load.checks.coverage import Coverage, with_logs_of
from mwhistory.load.checks.mistakes import foreign_siteinfo
from mwhistory.load.raw.drafts import Drafts, querying
from mwhistory.load.raw.site_tables import write_site_tables
from mwhistory.load.raw.writer import RawWriter
from mwhistory.load.reconcile import families
from mwhistory.load.reconcile.prefixes import with_learnt_prefixes
from mwhistory.load.reconcile.tablesets import TableSet
from mwhistory.load.reconcile.targets import write_targets
from mwhistory.load.sources import Sources
from mwhistory.load.texts.keeping import Texts, keep_texts, link_rules
from mwhistory.load.xml import joining
from mwhistory.load.xml.catching_up import catch_up_pages, catch_up_users
from mwhistory.load.xml.dump import XmlDump
from mwhistory.mediawiki.namespaces import Prefixes
from mwhistory.system.decoding.streams import naming
from mwhistory.system.errors import BadInput

# With fewer pages than this, one revision each may well be the whole history.
PAGES_THAT_SUGGEST_LATEST_ONLY = 20


@dataclass
class WikiFiles:
    sources: Sources
    folder: Path
    database: str = ""
    coverage: Coverage = field(default_factory=Coverage)
    warnings: list[str] = field(default_factory=list)
    link_rules: str | None = None

    def __post_init__(self) -> None:
        self.site = self.sources.site.completed_by(self.sources.xml.site) if self.sources.xml else self.sources.site
        self.draft = RawWriter(self.folder / "wiki")
        self._has_siteinfo = bool(self.site.namespaces)
        self._own: list[TableSet] = []
        self._tables: set[str] = set()

    def reconcile(self, wiki: str | None, table_prefix: str | None) -> None:
        sets, xml = self.sources.sets, self.sources.xml
        with naming(" + ".join(self.sources.names)):
            own = self._own = families.choose_wiki(
                sets, table_prefix, [each for each in (wiki, self.site.wiki_db) if each]
            )
        for each in sets:
            if each in own or each.tables & {"user", "actor"}:
                each.mend_text(self.warnings.append if each in own else lambda warning: None)
        with naming(" + ".join(self.sources.names)), querying(self.folder) as drafts:
            self.database = next((each.database for each in own if each.database), "")
            self._tables = families.gather(own, self.draft)
            self._tables |= families.take_accounts(drafts, self.draft, own, sets, self.warnings.append)
            page_tables = [each.writer for each in own if "page" in each.tables]
            self._tables |= {"page"} if page_tables else set()
            self.coverage = self._coverage()
            if xml:
                self._join_xml(drafts, xml, page_tables)
            else:
                self._join_pages(drafts, page_tables)
                self._check_tables()
            drafts.show(self.draft)
            self.site = replace(self.site, namespaces=with_learnt_prefixes(drafts, self.site.namespaces, not xml))
            exports = [each.writer for each in xml.parts] if xml else []
            self.site = write_targets(drafts, self.site, self.draft, exports, "redirect" in self._tables)
            if self.sources.keeps_texts:
                self.warnings += keep_texts(drafts, self._texts(), self.draft)
                self.link_rules = link_rules(drafts, self.site, bool(self.sources.site.interwikis))
        rows = self.draft.rows
        self.coverage = self.coverage._replace(
            has_texts=rows["revision_targets"] * 2 > rows["revision"],
            has_words=rows["page_texts"] > 0,
            has_redirect_targets="redirect" in self._tables or rows["redirect"] > 0,
        )

    def check(self, force: bool) -> None:
        given, exported = self.sources.site, self.sources.xml.site if self.sources.xml else None
        with naming(" + ".join(self.sources.names)), querying(self.folder) as drafts:
            drafts.show(self.draft)
            self.warnings += foreign_siteinfo(given, exported, self.database, drafts, force)
            self._warn_of_gaps(drafts, self._own)
            self.coverage, withheld = with_logs_of(drafts, self.coverage)
            self.warnings += withheld

    def describe(self, wiki: str) -> None:
        """Finish the draft. A wiki whose host is unknown goes by its name in the metrics."""
        write_site_tables(
            self.draft, replace(self.site, hostname=self.site.hostname or wiki), self.coverage, self.link_rules
        )
        self.draft.close()

    def _coverage(self) -> Coverage:
        return Coverage(
            has_accounts=self.draft.rows["user"] > 0,
            has_groups="user_groups" in self._tables,
            has_blocks="ipblocks" in self._tables or {"block", "block_target"} <= self._tables,
            has_archive="archive" in self._tables,
            has_registrations=self.draft.rows["user"] > 0,
            has_tags="change_tag" in self._tables,
            has_suppressions="revision" in self._tables,
            has_protections="page_restrictions" in self._tables,
            has_protected_titles="protected_titles" in self._tables,
        )

    def _texts(self) -> Texts | None:
        if self.sources.xml and self.sources.xml.spool:
            return Texts(self.sources.xml.spool)
        return next((Texts(each.spool, "text_id", each.mended_page_text) for each in self._own if each.spool), None)

    def _check_tables(self) -> None:
        if missing := [f"`{table}`" for table in ("revision", "page") if table not in self._tables]:
            raise BadInput(f"has no {' and no '.join(missing)} table. Dump the whole database, or add the XML export.")
        if not self.draft.rows["revision"] + self.draft.rows["archive"]:
            raise BadInput("has no rows in `revision`. Dump the database with its data, without --no-data.")
        if missing := [f"`{table}`" for table in ("archive", "logging", "user") if table not in self._tables]:
            self.warnings.append(
                f"The source has no {', '.join(missing)} table, so what that would tell is missing from the history."
            )

    def _join_pages(self, drafts: Drafts, tables: list[RawWriter], xml_parts: list[joining.Part] | None = None) -> None:
        if len(tables) == 1 and not xml_parts:
            return self.draft.take("page", tables[0])
        drafts.show(self.draft)
        joining.show_pages(drafts, xml_parts or [], tables)
        catch_up_pages(drafts, Prefixes(self.site.namespaces), self.draft)

    def _join_xml(self, drafts: Drafts, xml: XmlDump, page_tables: list[RawWriter]) -> None:
        exported = [table for table in joining.KEYS if any(each.writer.rows[table] for each in xml.parts)]
        if both := [table for table in exported if table in self._tables]:
            raise BadInput(f"give `{both[0]}` twice, as XML and as SQL. Load each wiki by itself, from one of the two.")
        if xml.site.wiki_db and self.database and not xml.site.wiki_db.startswith(self.database):
            raise BadInput(f"are of two wikis, {xml.site.wiki_db} and {self.database}. Load each wiki by itself.")
        if not exported and not self.draft.rows["revision"]:
            raise BadInput("has no revision and no log item. Export the wiki with its history (dumpBackup.php --full).")
        for table in exported:
            joining.join_rows(drafts, xml.parts, table, table in xml.repeats, self.draft)
        self._join_pages(drafts, page_tables, [each for each in xml.parts if each.writer.rows["page"]])
        if not self.draft.rows["user"]:
            joining.show_users(drafts, xml.parts)
            drafts.show(self.draft, "logging")
            catch_up_users(drafts, Prefixes(self.site.namespaces), self.draft)
        if "revision" not in self._tables:
            self.coverage = self.coverage._replace(has_parent_ids=xml.has_parent_ids)
            self.warnings.append(
                "An XML export cannot tell deleted revisions or registration times."
                + (
                    " Without the logging XML, moves are known only from their edit summaries."
                    if not self.draft.rows["logging"]
                    else ""
                )
            )

    def _warn_of_gaps(self, drafts: Drafts, own: list[TableSet]) -> None:
        self.warnings += [
            f"{each} is not used: it has none of the tables that are read." for each in self.sources.unused
        ]
        self.warnings += contradictions(drafts)
        if not self._has_siteinfo:
            self.warnings.append(
                "No siteinfo, so the names of localised and custom namespaces are known only as far as moves show "
                "them, and only namespace 0 counts as content. Give --siteinfo to mend that."
            )
        if self.sources.xml and "revision" not in self._tables:
            self._warn_of_cut_histories(*pages_cut_short(drafts))
        if as_western := sum(each.texts_read_as_western for each in own):
            self.warnings.append(
                f"{as_western:,} titles, names or comments are not valid UTF-8, and were read as Windows-1252. "
                "If the wiki shows other characters, dump it again with --default-character-set=binary."
            )
        if replaced := self.sources.xml and self.sources.xml.invalid_texts:
            self.warnings.append(
                f"{replaced:,} titles, names or comments of the export are not valid UTF-8, and now hold U+FFFD. "
                "If the wiki shows them well, export it again, and save the file as it comes."
            )
        if invalid := sum(each.invalid_texts for each in own):
            self.warnings.append(
                f"{invalid:,} titles, names or comments are not valid UTF-8, and now hold U+FFFD. "
                "If the wiki shows them well, dump it again with --default-character-set=binary."
            )

    def _warn_of_cut_histories(self, cut_short: int, pages: int) -> None:
        has_one_each = self.draft.rows["revision"] == pages >= PAGES_THAT_SUGGEST_LATEST_ONLY
        is_nearly_one_each = self.draft.rows["revision"] < 2 * pages
        if (cut_short * 2 > pages and is_nearly_one_each) or (
            has_one_each and (cut_short or not self.coverage.has_parent_ids)
        ):
            self.coverage = self.coverage._replace(latest_only=True)
            self.warnings.append(
                "This export seems to hold only the latest revision of its pages, so creation dates and first edits "
                "are left unknown. For the whole history, use a history dump (dumpBackup.php --full)."
            )
        elif cut_short:
            self.warnings.append(
                f"Pages whose oldest revision has a parent that the export lacks: {cut_short:,}. It was deleted, or "
                "only the latest revisions were exported. Their creation is unknown, unless the log has it."
            )

"""GraphML and GEXF, read as a stream.

networkx builds the whole document first, has no limit on nesting or entities, cannot name a line, and
loses the repeated records of a dynamic graph.
"""

import re
from xml.parsers import expat

from clusterepi.errors import InputError
from clusterepi.readers.formats.graphs import GraphBuilder
from clusterepi.readers.formats.numbers import number
from clusterepi.readers.formats.table import MAX_ATTRIBUTES, Table
from clusterepi.readers.opening.source import Source
from clusterepi.readers.options import quoted
from clusterepi.settings import settings

_FORMATS = {"graphml": "GraphML", "gexf": "GEXF"}


def xml_table(source: Source, graph: GraphBuilder) -> Table:
    document = _Document(graph)
    try:
        for index, block in enumerate(source.blocks(whole_lines=False)):
            document.parser.Parse(block if index else block.lstrip())
            if graph.full:
                break
        else:
            document.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(
            f"Line {error.lineno:,} is not well-formed XML ({expat.ErrorString(error.code)}). "
            "The file may be cut short; export it again."
        ) from None
    return document.table()


class _Document:
    def __init__(self, graph: GraphBuilder) -> None:
        self.graph, self.format = graph, ""
        self.max_depth = settings().max_xml_depth
        self.open: list[tuple[str, dict[str, str]]] = []
        self.text: list[str] = []
        self.titles: dict[tuple[str, str], str] = {}  # From an attribute's owner and id to its name.
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.parents: dict[str, str] = {}  # From a node to the one that holds it.
        self.labels: dict[str, str] = {}
        self.graphs: list[str] = []
        self.edge: dict[str, str] = {}
        self.valued: set[str] = set()
        self.spells = self.edge_line = 0
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.refuse_entity

    def error(self, problem: str) -> InputError:
        return InputError(f"Line {self.parser.CurrentLineNumber:,} {problem}")

    def refuse_entity(self, *declaration: object) -> None:
        raise self.error("declares an XML entity, and the limit on those is none. Remove the DOCTYPE.")

    def within(self, tag: str) -> dict[str, str] | None:
        return next((given for name, given in reversed(self.open) if name == tag), None)

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self.open:
            if tag not in _FORMATS:
                raise InputError(
                    "This is a web page or an XML file other than GraphML and GEXF. Download the data itself."
                )
            self.format = _FORMATS[tag]
        if len(self.open) >= self.max_depth:
            raise self.error(
                f"nests XML deeper than the limit of {self.max_depth}. Raise CLUSTEREPI_MAX_XML_DEPTH."
            )
        self.open.append((tag, given))
        self.text.clear()
        if tag == "edge":
            self.edge = {
                name: given[name] for name in ("weight", "start", "end", "timestamp") if name in given
            }
            self.edge_line, self.valued = self.parser.CurrentLineNumber, set()
            # GEXF 1.3 can list an edge's times in one attribute.
            self.spells = len(re.findall(r"\[", given.get("intervals", ""))) + len(
                re.findall(r"[^,<>\[\]]+", given.get("timestamps", ""))
            )
        elif tag == "node":
            if not given.get("id", "").strip():
                raise self.error("has a node with no id. Add one.")
            self.graph.add_person(given["id"])
            holder = next(
                (each["id"] for name, each in self.open[-2::-1] if name == "node"), given.get("pid")
            )
            if holder:
                self.parents[given["id"].strip()] = holder.strip()
            self.labels[given["id"].strip()] = given.get("label", "")
        elif tag == "graph" and len(self.open) == 2:
            self.graphs.append(given.get("id") or str(len(self.graphs) + 1))
            if len(self.graphs) == 2:
                self.defaults["edge"]["graph"] = self.graphs[0]
        elif tag == "key":
            for owner in ("node", "edge") if given.get("for", "all") == "all" else (given["for"],):
                self.titles[owner, given.get("id", "")] = given.get("attr.name") or given.get("id", "")
        elif tag == "attribute":
            owner = (self.within("attributes") or {}).get("class", "")
            self.titles[owner, given.get("id", "")] = given.get("title") or given.get("id", "")
        elif tag == "attvalue" and self.within("edge") is not None:
            self.add_value(given.get("for", given.get("id", "")), given)
        elif tag == "attvalue" and (node := self.within("node")):
            key = given.get("for", given.get("id", ""))
            self.graph.describe(node["id"], self.titles.get(("node", key), key), given.get("value", ""))
        elif tag in ("spell", "slice") and self.within("edge") is not None:
            self.spells += 1
        elif tag == "hyperedge":
            raise self.error("has a hyperedge. Export the contacts as pairs.")

    def add_value(self, key: str, given: dict[str, str]) -> None:
        """The values that an attribute takes at several times add up."""
        name, value = self.titles.get(("edge", key), key), given.get("value", "")
        name = "weight" if name.lower() == "weight" else name
        values = [self.edge[name], value] if name in self.valued else [value]
        self.valued.add(name)
        # A value that is no weight stands for them all, so that it is reported.
        bad = next((text for text in values if not number(text) >= 0), None) if len(values) > 1 else value
        self.edge[name] = repr(sum(map(number, values))) if bad is None else bad

    def end(self, _: str) -> None:
        tag, given = self.open.pop()
        parent, owner = self.open[-1] if self.open else ("", {})
        if tag == "edge":
            if len(self.graphs) > 1:
                self.edge["graph"] = self.graphs[-1]
            if self.spells:
                self.edge["spells"] = str(self.spells)
            self.graph.add_edge(given.get("source", ""), given.get("target", ""), self.edge, self.edge_line)
        elif tag == "data" and parent in ("edge", "node"):
            name = self.titles.get((parent, given.get("key", "")), given.get("key", ""))
            if parent == "edge":
                self.edge[name] = "".join(self.text)
            elif name == "name" and re.fullmatch(r"n\d+", owner["id"]):  # igraph's own numbering.
                self.graph.add_person(owner["id"], "".join(self.text))
            else:
                self.graph.describe(owner["id"], name, "".join(self.text))
        elif tag == "default":
            kind = (
                owner.get("for", "all") if parent == "key" else (self.within("attributes") or {}).get("class")
            )
            for each in ("node", "edge"):
                if kind in (each, "all") and (name := self.titles.get((each, owner.get("id", "")), "")):
                    same = self.format == "GEXF" and name.lower() == "weight"
                    self.defaults[each]["weight" if same else name] = "".join(self.text)

    def table(self) -> Table:
        graph = self.graph
        if self.format == "GEXF":
            graph.defaults = {name: "1" for name in ("weight", "spells") if name in graph.attributes}
        graph.defaults |= self.defaults["edge"]
        for name, default in list(self.defaults["node"].items())[:MAX_ATTRIBUTES]:
            for id in graph.people.keys() - graph.traits.get(name, {}).keys():
                graph.describe(id, name, default)
        notes, doubts = self.holders_as_groups() if self.parents else ([], [])
        table = graph.table(self.format)
        if len(self.graphs) > 1:
            doubts.append(
                f"The file's {len(self.graphs)} graphs were joined, and nodes with one id taken for one "
                "person. "
                f'A filter such as "graph = {self.graphs[0]}" keeps one.'
            )
        table.notes, table.doubts = notes, doubts
        if self.parents:
            table.changes.add("nested nodes")
        return table

    def holders_as_groups(self) -> tuple[list[str], list[str]]:
        """Nodes that hold others are no people, unless they have edges. Gives the notes and the doubts."""
        graph, holders = self.graph, set(self.parents.values())
        name = "parent" if "group" in graph.traits else "group"
        for id, holder in self.parents.items():
            graph.describe(id, name, self.labels.get(holder) or holder)
        linked = holders.intersection(end for row in graph.rows for end in row[:2])
        for holder in holders - linked:
            graph.people.pop(holder, None)
            for values in graph.traits.values():
                values.pop(holder, None)
        notes = [f"Nodes that hold others, such as {quoted(min(holders))}, were read as groups."]
        if linked:
            return notes, [
                f"{quoted(min(linked))} holds other nodes but has edges, so it counts as a person."
            ]
        return notes, []

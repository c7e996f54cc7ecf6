"""Which of a manuscript's systems each sentence speaks of.

The main system is the last one displayed, unless that is brought up in passing: in a proof, or amid the
statements about another, with none about itself. Such a system, and one that is only referred to, is the
subject for a paragraph, or for a statement and its proof.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from corrigenda.manuscript.definitions import nearness
from corrigenda.manuscript.document import Sentence
from corrigenda.manuscript.systems import PrintedSystem


class Topic(NamedTuple):
    system: PrintedSystem
    rival: PrintedSystem | None
    """Another system, if the section has mentioned that one more lately."""


def subjects(
    sentences: Sequence[Sentence], systems: Sequence[PrintedSystem]
) -> Iterator[tuple[Sentence, Topic]]:
    shown = {system.sentence: system for system in systems}
    labelled = {label: system for system in systems for label in system.labels}
    main = next((system for system in systems if not system.sentence.statement), None)
    aside: tuple[PrintedSystem, Sentence] | None = None
    mentioned: tuple[PrintedSystem, int] | None = None
    stated_in = -1
    stated = {
        labelled.get(key) for one in sentences if one.statement and not one.in_proof for key in one.references
    }
    for sentence in sentences:
        if aside and nearness(aside[1], sentence) > (2 if sentence.statement else 1):
            aside = None
        named = [labelled[key] for key in sentence.references if key in labelled]
        system = shown.get(sentence) or (
            main if main in named else max(named, key=systems.index, default=None)
        )
        if sentence.statement:
            stated_in = sentence.section
        elif system:
            mentioned = system, sentence.section
        if system:
            is_passing = sentence.statement or (stated_in == sentence.section and system not in stated)
            if sentence in shown and not is_passing and len(system.equations) > 1:
                main = system
            aside = system, sentence
        if aside:
            yield sentence, Topic(aside[0], None)
        elif main:
            is_rival = mentioned and mentioned[0] is not main and mentioned[1] == sentence.section
            yield sentence, Topic(main, mentioned[0] if mentioned and is_rival else None)

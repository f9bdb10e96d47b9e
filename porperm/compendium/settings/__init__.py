"""A notebook's parameters: what it declares, what fits them, and what was changed. Private."""

from porperm.compendium.settings._changes import (
    Watch,
    announce,
    changes,
    in_words,
    publication_mark,
)
from porperm.compendium.settings._declared import Parameter, declared, defaults, injected
from porperm.compendium.settings._shapes import conform, read

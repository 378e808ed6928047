"""Reads a designer's words for any sign that a departure is not, or not yet, approved.

No list of words is complete, so a phrase that speaks of approval must also say plainly that it was
given. Whatever gets through is printed on page one.
"""

import re
import unicodedata


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})\b".replace("_", " "))


_APPROVAL = _any_of(
    r"""approv\w* appr app'?d apprv?d authori[sz]\w* endors\w* sign(?:ed|ing)?_?off signed
    signatures? agree\w* accept\w* grant\w* permi(?:tted|ssion) allowed consent\w* sanction\w*
    ratif\w* confirm\w* decided decision ok(?:ay)?"""
)
_DEPARTURE = _any_of(r"exceptions? exemptions? waivers? derogations? dispensations? concessions?")
_GIVEN = _any_of(
    """approved app'?d apprv?d authori[sz]ed endorsed signed agreed accepted granted permitted
    allowed sanctioned ratified confirmed decided given obtained received issued"""
)
_REFUSED_OR_PUT_OFF = _any_of(
    r"""reject\w* refus\w* den(?:y|ies|ied|ial) declin(?:e|ed|es) veto\w* withdr[ae]w\w* withh\w*
    revo[kc]\w* rescind\w* cancell?ed lapsed expired void invalid overruled dismissed disputed
    (?:turned|voted)_down knocked_back sent_back unsuccessful non_?compliant no_go nok
    (?:un|dis|non_?)(?:approv|authori[sz]|sign|confirm|accept|allow|agree|decid|endors|resolv)\w*
    pending pend await\w* waiting_(?:for|on) defer\w* postpon\w* outstanding sought seeking
    submitted requested applied_for referred_to subject_to not_yet yet_to to_follow to_come
    on_hold in_(?:progress|abeyance|principle) (?:under|in|for)_(?:review|discussion|consideration)
    (?:to_be|being)_(?:advised|determined|reviewed|checked|discussed|considered|provided|raised)
    (?:not|never)_(?:been_)?(?:supported|justified|valid|compliant|reviewed|checked|obtained|given)
    do_not_use t_?b_?[acd] todo to_do wip placeholder to_be_investigated objects objected
    objection prohibited forbidden on_appeal no_longer_(?:valid|appli\w+|stands)
    (?:ask|check_with|going_to)_\w+ will_ask none_yet nope notapproved"""
)
"""These count wherever they stand."""
_NOT_OR_NOT_YET = _any_of(
    r"""no(?!_?\d) not never none nobody neither nor without cannot \w+n't false yet until unless
    if once when before to_be (?:will|would|should|could|may|might|must|shall)_\w+_\w+ed
    (?:will|to)_(?:approve|sign|agree|accept|confirm|authori[sz]e|endorse) being need\w* requir\w*
    expect\w* assum\w* likely probably presum\w* hope\w* partly partial\w* conditional\w*
    missing lack\w* absent fail\w* verbal\w* informal\w* only except ended"""
)
"""These count beside a word of approval: "no site nearer" is a sound reason."""
_UNSETTLED = _any_of(
    r"""draft propos\w* provisional\w* tentative\w* request\w* quer\w* open hold later maybe
    perhaps unknown unsure superseded ongoing negative check$ review$"""
)
"""These also count in a phrase too short to be about anything else."""
_NOTHING = re.compile(
    r"|x+|nil|na|nan|null|none|blank|(none|not|no(exception|reason))"
    r"(applicable|required|needed|recorded|given)?"
)
_YES = re.compile(r"y|yes|true|x|ok|okay|done|approved|signed|agreed")


def says_nothing(text: str) -> bool:
    """As "-", "n/a" or "none" do. A number may be a reference, so it says something."""
    return bool(_NOTHING.fullmatch(_letters(text))) and not re.search(r"[1-9]", text)


def says_only_yes(text: str) -> bool:
    return bool(_YES.fullmatch(_letters(text))) and not re.search(r"\d", text)


def doubts_reason(text: str) -> bool:
    """Whether free text, such as a reason or a remark, denies or defers approval."""
    return _doubts(text) or any(map(_doubts_phrase, _phrases(text)))


def doubts_approval(text: str) -> bool:
    """The same for a cell that is all about the approval, such as who gave it."""
    words = _words(text)
    return _doubts(text) or bool(_NOT_OR_NOT_YET.search(words) or _UNSETTLED.search(words))


def _doubts(text: str) -> bool:
    marked = re.search(r"[?✗✘❌☐]|\bn/a\b", text, flags=re.IGNORECASE)
    return bool(marked or _REFUSED_OR_PUT_OFF.search(_words(text)))


def _doubts_phrase(phrase: str) -> bool:
    if phrase in ("n", "no", "never", "false", "none", "nil", "n a"):
        return True
    # However the rest is spelt, a few words that begin so are a refusal more often than a reason.
    if re.fullmatch(r"not( \S+){0,3}", phrase):
        return True
    approval = _APPROVAL.search(phrase)
    if not (approval or _DEPARTURE.search(phrase)):
        return len(phrase.split()) <= 3 and bool(_UNSETTLED.search(phrase))
    if _UNSETTLED.search(phrase) or _NOT_OR_NOT_YET.search(phrase):
        return True
    cited = re.search(r"(approval|authori[sz]ation) (no |ref )?\w{0,4} ?\d", phrase)
    return bool(approval and not (_GIVEN.search(phrase) or cited))


def _phrases(text: str) -> list[str]:
    """Split where the sense may turn, so that "approved, as there is no site" stands."""
    parts = re.split(r"[;,\n()]|(?<!\b[Nn]o)\.\s|\s[-–—]\s|:(?=\s*\w+\s+\w)|\bbecause\b", text)
    return [_words(part) for part in parts]


def _words(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().replace("’", "'")
    plain = "".join(each for each in plain if unicodedata.category(each) != "Cf")
    return " ".join(re.findall(r"[^\W_]+(?:'\w+)?", plain))


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text)).casefold()

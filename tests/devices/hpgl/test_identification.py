import pytest

from devices.hpgl.conversation import HpglConversation, hold_in
from devices.hpgl.identification import Interview
from devices.link.port import LinkError
from devices.machines.catalogue import all_profiles
from plotter.errors import MasklineError, MasklineWarning
from tests.support.plotting import Listener, Tapped, ink_of, link_to, machine_of, plot_on, scribble

ANSWERING = [name for name, profile in all_profiles().items() if profile.identities]


def met(machine, paper=None, watcher=None, port=None, **options):
    link = link_to(**options)
    conversation = HpglConversation(port or Tapped(machine, link))
    interview = Interview(conversation, link.wishes.profile, watcher or Listener())
    interview.is_busy()
    return interview.measure(interview.identify(), paper)


@pytest.mark.parametrize("name", ANSWERING)
def test_each_model_is_known_by_its_answers_with_each_paper(name):
    for paper, setting in all_profiles()[name].papers.items():
        machine = machine_of(name, paper)
        plotter = met(machine)
        assert (plotter.profile.name, plotter.paper) == (name, paper)
        assert plotter.profile.paper(paper) == setting
        assert plotter.profile.buffer_bytes == machine.profile.buffer_bytes
        assert not machine.firmware.errors  # the 7470A is not asked OH
        assert machine.drawing_seconds == 0


def test_what_the_plotter_says_comes_before_the_table():
    paper = all_profiles()["hp7580"].papers["a1"]
    odd = type(paper)((-9000, -6000, 9000, 6000), paper.p1_p2)
    plotter = met(machine_of("hp7580", papers={"a1": odd}, buffer_bytes=5000))
    assert (plotter.paper, plotter.profile.buffer_bytes) == ("450x300", 5000)
    assert plotter.profile.paper(plotter.paper).limits == odd.limits


def test_a_smaller_paper_is_selected_and_one_that_is_not_loaded_is_refused():
    machine = machine_of("hp7475a", "a3")
    assert met(machine, "a4").profile.paper("a4").limits == (0, 0, 11040, 7721)
    assert machine.firmware.paper == "a4"
    with pytest.raises(MasklineError, match="is set for a4 paper, not a3"):
        met(machine_of("hp7550a", "a4"), "a3")
    assert met(machine_of("dxy1300", "a3"), "a4").profile.paper("a4").limits == (0, 0, 11040, 7721)


def test_a_plotter_that_answers_only_after_in_is_asked_again():
    assert met(machine_of(faults={"needs_in": True})).identity == "7475A"


def test_a_plotter_without_paper_is_waited_for():
    watcher = Listener()
    plotter = met(
        machine_of("hp7440a", faults={"lever_up_at": 0, "pause_seconds": 500}), watcher=watcher
    )
    assert plotter.identity == "7440A"
    assert "the paper lever is up" in watcher.holds


def test_status_is_read_by_its_bits_since_rolands_add_their_own():
    assert hold_in(256 + 8) is None
    assert hold_in(256 + 16) == hold_in(16) is not None


def test_even_parity_is_recognised_and_named():
    with pytest.raises(LinkError, match="give --parity even"):
        met(machine_of(faults={"even_parity": True}))


def test_an_unknown_plotter_gets_plain_strokes_within_its_own_limits():
    with pytest.warns(MasklineWarning, match="'MP9000'"):
        profile = met(machine_of("hp7470a", identities=("MP9000",), units_per_mm=80)).profile
    assert (profile.instructions, profile.units_per_mm, profile.buffer_bytes) == (set(), 80, 255)
    assert [paper.limits for paper in profile.papers.values()] == [(0, 0, 10900, 7650)]


def test_the_users_word_for_the_model_comes_before_the_plotters():
    with pytest.warns(MasklineWarning, match="calls itself 7475A"):
        assert met(machine_of(), plotter="dxy1200").profile.name == "dxy1200"


def test_a_failure_says_what_was_heard():
    class Garbled(Tapped):
        def read(self, seconds):
            return bytes(byte ^ 0xA8 for byte in super().read(seconds))

    with pytest.raises(LinkError, match=r"9600 baud 8N1; heard nothing.*--plotter generic"):
        met(machine_of("generic"))
    with pytest.raises(LinkError, match=r"heard only '.*\\x.*baud rate"):
        met(None, port=Garbled(machine_of(), link_to()))


def test_another_plot_in_the_buffer_is_finished_first_and_half_an_instruction_is_dropped():
    (earlier, first_ink), (data, ink) = scribble(1, strokes=10), scribble(2, strokes=10)
    machine = machine_of()
    machine.write(earlier + b"SP1;PU0,0;PD4000,30")
    plot_on(machine, data)
    assert ink_of(machine) == first_ink + ink

def test_titles_that_arrive_while_another_tab_is_in_view_get_their_room(user, qtbot):
    window = user.window
    window.turn_to("campaign")
    campaign = window.tab
    window.turn_to("migration")
    qtbot.waitUntil(lambda: campaign.chapter is not None)
    window.turn_to("campaign")
    user.settle()
    for pane in (campaign.results.figures, campaign.results.tables):
        assert pane.chooser.rect().contains(pane.chooser.tabRect(0).center())

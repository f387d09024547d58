from playwright.sync_api import expect


def test_a_page_links_to_its_guide_which_shows_its_picture_and_links_on(visitor, server):
    link = visitor.open(f"{server}/growth").main.get_by_role("link", name="Read the guide")
    visitor.open(f"{server}/{link.get_attribute('href')}")
    expect(visitor.main.locator("h1")).to_have_text("Can we stop testing?")
    expect(visitor.main.locator("img")).to_have_count(1)
    onward = visitor.main.get_by_role("link", name="growth models")
    assert onward.get_attribute("href") == "guide?topic=methods/growth-models"


def test_an_unknown_topic_leads_to_the_contents(visitor, server):
    expect(visitor.open(f"{server}/guide?topic=../README").main).to_contain_text("no such page")

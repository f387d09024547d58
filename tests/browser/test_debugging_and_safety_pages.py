import datetime

import numpy as np
from playwright.sync_api import expect


def test_real_exports_give_a_table_or_a_reason_with_usable_rates(visitor, server, shared_data):
    visitor.open(f"{server}/debugging").upload("Tracker export", shared_data / "defects" / "Xie_T1.csv")
    assert visitor.field("Backlog").input_value() == "19"
    assert visitor.csv("time-to-fix-all")["Time (weeks)"].is_monotonic_increasing
    visitor.open(f"{server}/debugging").upload("Tracker export", shared_data / "defects" / "ODC3.csv")
    expect(visitor.errors).to_contain_text("no growth")
    visitor.type("Errors to come", "40")
    assert visitor.csv("time-to-fix-all")["Date"].str.startswith("1994").all()


def test_an_invented_jira_export_can_be_filtered_to_its_bugs(visitor, server, tmp_path):
    days = np.sort(np.random.default_rng(0).exponential(30, 120))
    lines = ["Summary;Issue Type;Created;Resolved"]
    for index, day in enumerate(days[days < 70]):
        opened = datetime.datetime(2017, 11, 29) + datetime.timedelta(day)
        closed = f"{opened + datetime.timedelta(3):%d/%b/%y %I:%M %p}" if index % 10 else ""
        lines.append(
            f'"One; two\nthree";{"Bug" if index % 4 else "Story"};{opened:%d/%b/%y %I:%M %p};{closed}'
        )
    (tmp_path / "jira.csv").write_text("\n".join(lines))
    visitor.open(f"{server}/debugging").upload("Tracker export", tmp_path / "jira.csv")
    expect(visitor.main).to_contain_text(f"{len(lines) - 1} defects")
    visitor.pick("Issue Type", "Bug")
    expect(visitor.main).to_contain_text(f"{sum(';Bug;' in line for line in lines)} defects")
    visitor.settle()
    assert len(visitor.csv("time-to-fix-all")) == 4


def test_a_geometric_fit_reaches_the_safety_page_in_one_click(visitor, server):
    visitor.open(f"{server}/growth").click("Take the geometric fit to Safety")
    expect(visitor.field("Ratio k")).to_have_value("0.9548107")  # NTDS, by a 40-digit profile likelihood
    expect(visitor.main).to_contain_text("the system is safe with")
    expect(visitor.main).to_contain_text("are stand-ins")

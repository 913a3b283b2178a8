import re
from datetime import timedelta

from django.test import Client
from django.utils import timezone

from hazop_app.models import Invitation, User

ACCOUNT = {"username": "newcomer", "password1": "mixed-approach-9", "password2": "mixed-approach-9"}


def roles(person):
    return {item["username"]: item["role"] for item in person.listed("members/")}


def test_an_owner_adds_changes_and_removes_a_member_and_it_is_logged(owner, project, outsider):
    outsider.project = project
    owner.add("members/", username="outsider", role="viewer")
    assert outsider.post("deviations/", {}).status_code == 403
    owner.patch("members/outsider/", {"role": "editor"})
    assert outsider.post("deviations/", {}).status_code == 201
    owner.delete("members/outsider/")
    assert outsider.get("summary/").status_code == 404
    logged = [(item["before"], item["after"]) for item in owner.listed("changes/?kind=member")]
    assert logged == [({}, {"role": "viewer"}), ({"role": "viewer"}, {"role": "editor"}), ({"role": "editor"}, {})]


def test_a_bad_member_names_its_field(owner, project):
    for values, field in [
        ({"username": "nobody", "role": "editor"}, "username"),
        ({"username": "owner", "role": "x"}, "role"),
    ]:
        assert list(owner.post("members/", values).json()) == [field]


def test_anyone_may_leave_but_the_last_owner(owner, viewer):
    assert [
        owner.delete("members/owner/").status_code,
        owner.patch("members/owner/", {"role": "editor"}).status_code,
    ] == [409, 409]
    viewer.submit("members/", {"action": "leave"})
    assert roles(owner) == {"owner": "owner"}


def test_an_invitation_makes_an_account_and_works_once(owner, project):
    page = owner.submit("members/", {"action": "invite", "role": "approver"}).text
    link = re.search(r"http://testserver/invitation/[\w-]+/", page)[0]
    assert link.split("/")[-2] not in str(list(Invitation.objects.values()))
    assert Client().post(link, ACCOUNT, follow=True).redirect_chain[-1][0] == f"/projects/{project.pk}/"
    assert Client().post(link, ACCOUNT | {"username": "second"}).status_code == 404
    assert (roles(owner)["newcomer"], User.objects.count()) == ("approver", 2)


def test_opening_an_invitation_changes_nothing_and_a_member_keeps_their_role(owner, viewer, outsider):
    link = owner.add("invitations/", role="editor")["link"]
    outsider.browser.get(link)
    viewer.browser.post(link)
    assert roles(owner) == {"owner": "owner", "viewer": "viewer"}
    outsider.browser.post(link)
    assert roles(owner)["outsider"] == "editor"


def test_an_invitation_ends_when_it_is_revoked_or_old_or_its_maker_is_no_owner(owner, member, client):
    revoked, old = (owner.add("invitations/", role="viewer") for _ in range(2))
    owner.delete(f"invitations/{revoked['id']}/")
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    owner.patch("members/member/", {"role": "owner"})
    orphan = member.add("invitations/", role="owner")
    assert client.get(orphan["link"]).status_code == 200
    owner.patch("members/member/", {"role": "editor"})
    assert [client.get(item["link"]).status_code for item in (revoked, old, orphan)] == [404] * 3

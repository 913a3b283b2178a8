from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from hazop_app.api.base import InProject, ModelInput, Strict, checked
from hazop_app.models import Invitation, Membership, Role
from hazop_app.services import accounts, members


class RoleSerializer(Strict):
    role = serializers.ChoiceField(Role.choices)


class MemberSerializer(RoleSerializer):
    username = serializers.CharField(source="user.username", max_length=150)


class Members(mixins.ListModelMixin, mixins.RetrieveModelMixin, InProject):
    """Owners change these. Anyone may leave, but for the last owner."""

    serializer_class = MemberSerializer
    lookup_field, lookup_url_kwarg, lookup_value_regex = "user__username", "username", r"[\w.@+-]+"
    roles = {"create": Role.OWNER, "partial_update": Role.OWNER, "destroy": Role.VIEWER}

    def get_queryset(self) -> Any:
        return Membership.objects.none() if self.is_for_schema else self.project.memberships.select_related("user")

    @extend_schema(responses={200: MemberSerializer, 201: MemberSerializer})
    def create(self, request: Request, project_id: int) -> Response:
        """Add an existing account. For one who is a member already, it sets the role and answers 200."""
        sent = checked(MemberSerializer, request)
        membership, is_new = members.set_role(request.user, self.project, sent["user"]["username"], sent["role"])
        return Response(MemberSerializer(membership).data, 201 if is_new else 200)

    @extend_schema(request=RoleSerializer)
    def partial_update(self, request: Request, project_id: int, username: str) -> Response:
        present = self.get_object().role
        role = checked(RoleSerializer, request).get("role", present)
        return Response(MemberSerializer(members.set_role(request.user, self.project, username, role)[0]).data)

    def destroy(self, request: Request, project_id: int, username: str) -> Response:
        members.remove(request.user, self.project, username)
        return Response(status=204)


class InvitationSerializer(ModelInput):
    class Meta:
        model = Invitation
        fields = ["id", "role", "note", "expires_at"]
        read_only_fields = ["expires_at"]


class NewInvitationSerializer(InvitationSerializer):
    link = serializers.CharField(help_text="It is not shown again.")

    class Meta(InvitationSerializer.Meta):
        fields = [*InvitationSerializer.Meta.fields, "link"]


class Invitations(mixins.ListModelMixin, mixins.DestroyModelMixin, InProject):
    """For owners. A link lets one person join within seven days, making an account if they need one."""

    serializer_class = InvitationSerializer
    roles = dict.fromkeys(["list", "create", "destroy"], Role.OWNER)

    def get_queryset(self) -> Any:
        return members.open_invitations().filter(project=None if self.is_for_schema else self.project)

    @extend_schema(responses={201: NewInvitationSerializer})
    def create(self, request: Request, project_id: int) -> Response:
        invitation, code = members.invite(request.user, self.project, **checked(InvitationSerializer, request))
        link = accounts.full_link(request, reverse("invitation", args=[code]))
        return Response({**InvitationSerializer(invitation).data, "link": link}, 201)

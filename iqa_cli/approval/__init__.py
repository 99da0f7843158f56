"""Accepting test images as references: first a proposal that changes nothing, then its steps one by one."""

from iqa_cli.approval.proposal import Proposal, Request, propose
from iqa_cli.approval.steps import Step, carry_out

__all__ = ["Proposal", "Request", "Step", "carry_out", "propose"]

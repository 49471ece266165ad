"""Results and verdicts carry the revision that wrote them. Searches no longer need indexes."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

STAMPED = ("series_results", "heat_verdicts")
SEARCH_INDEXES = {
    "ix_conditions_hardness_hv_condition": ("conditions", ["hardness_hv", "condition"]),
    "ix_series_results_measured_mpa_series": ("series_results", ["measured_mpa", "series"]),
    "ix_heat_verdicts_verdict_steel": ("heat_verdicts", ["verdict", "steel"]),
    "ix_predictions_listed": ("predictions", ["series", "model", "selected", "steel", "superseded_at"]),
    "ix_predictions_steel": ("predictions", ["steel", "selected", "verdict", "series", "superseded_at"]),
    "ix_predictions_verdict": (
        "predictions",
        ["verdict", "selected", "series", "model", "steel", "superseded_at"],
    ),
    "ix_predictions_error": ("predictions", ["error_pct", "series", "model"]),
}


def upgrade() -> None:
    for table in STAMPED:
        op.add_column(table, sa.Column("revision", sa.BigInteger(), nullable=False, server_default="0"))
        if op.get_bind().dialect.name == "postgresql":
            # A service of the earlier release that was left running must fail, not write results unseen.
            op.alter_column(table, "revision", server_default=None)
        op.create_index(f"ix_{table}_revision", table, ["revision"])
    for name, (table, _) in SEARCH_INDEXES.items():
        op.drop_index(name, table_name=table)


def downgrade() -> None:
    for name, (table, columns) in SEARCH_INDEXES.items():
        current = sa.text("superseded_at IS NULL") if table == "predictions" else None
        op.create_index(name, table, columns, sqlite_where=current, postgresql_where=current)
    for table in STAMPED:
        op.drop_index(f"ix_{table}_revision", table_name=table)
        op.drop_column(table, "revision")
